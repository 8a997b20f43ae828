"""Dynamic programming on strings."""
