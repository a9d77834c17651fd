"""One reader per file format. Each yields the rows of `miggen.mig.rows`."""
