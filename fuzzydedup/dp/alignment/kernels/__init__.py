"""The compiled loops of scored alignment."""
