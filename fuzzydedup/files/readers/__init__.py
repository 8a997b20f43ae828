"""From a source to a table. ``open_table`` picks the reader."""
