"""The commands that find and judge duplicates."""
