"""Why two rows are, or are not, taken for one entity."""
