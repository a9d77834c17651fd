"""Reads the Anwendungsübersicht: who sends each use case to whom, and which one it answers."""
