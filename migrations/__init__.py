"""The store's Alembic environment, installed as ``fuzzydedup.migrations``."""
