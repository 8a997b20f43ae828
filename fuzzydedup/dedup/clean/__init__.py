"""Stage 2: from cells to records, in the form in which they are compared."""
