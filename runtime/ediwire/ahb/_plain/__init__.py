"""The plain check: it walks a use case's table, and knows no shortcut."""
