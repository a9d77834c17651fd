"""Checking a message against the Anwendungshandbuch. Nothing here loads until it is used."""
