"""Scored alignment."""
