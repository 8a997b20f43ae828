"""CSV, plain lists and JSON."""
