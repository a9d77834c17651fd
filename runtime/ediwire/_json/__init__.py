"""Messages as data that `json.dumps` takes, and back."""
