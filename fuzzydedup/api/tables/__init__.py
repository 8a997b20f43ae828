"""Whole tables in memory, for dedup and link to work on."""
