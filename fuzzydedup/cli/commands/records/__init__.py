"""The commands that keep a store."""
