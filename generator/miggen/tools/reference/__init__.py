"""The static HTML reference."""
