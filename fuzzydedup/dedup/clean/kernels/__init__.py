"""The compiled loops of cleaning."""
