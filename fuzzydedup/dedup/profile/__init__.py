"""Stage 1: what each column holds, and so which fields are compared."""
