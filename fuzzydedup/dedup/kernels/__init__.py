"""The compiled loops of deduplication."""
