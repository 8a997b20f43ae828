"""The compiled loops that fill vector lanes."""
