"""Carrying a dedup on: what is kept of a run, and how changes, decisions and look-ups use it."""
