"""One SQLite file of records and indexes, through SQLAlchemy Core."""
