"""The compiled loops of writing files."""
