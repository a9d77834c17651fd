"""Takes guides to models and models to a package, and writes both whole or not at all."""
