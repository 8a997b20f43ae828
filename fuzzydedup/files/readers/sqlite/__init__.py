"""Other programs' SQLite files."""
