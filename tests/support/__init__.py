"""What the tests share: made-up guides and messages, and access to the real ones."""
