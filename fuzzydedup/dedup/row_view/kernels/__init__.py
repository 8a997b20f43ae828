"""The compiled loops of the whole-row view."""
