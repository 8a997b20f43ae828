"""Normalising, splitting and packing text."""
