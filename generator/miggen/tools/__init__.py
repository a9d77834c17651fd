"""What maintainers do with models besides generating: compare, browse, export and fetch."""
