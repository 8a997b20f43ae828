"""The compiled loops of blocking."""
