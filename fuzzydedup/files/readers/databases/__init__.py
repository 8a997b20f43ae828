"""Tables and queries at a database's URL."""
