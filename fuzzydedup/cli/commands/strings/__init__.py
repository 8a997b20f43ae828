"""The commands on single strings."""
