"""The compiled loops over columns."""
