"""Stage 3, blocking: which pairs of records are worth comparing."""
