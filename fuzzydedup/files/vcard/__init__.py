"""A vCard as a row: its usual properties as columns, and the whole card in one more."""
