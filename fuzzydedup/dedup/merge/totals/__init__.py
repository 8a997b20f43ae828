"""Running totals, which add up."""
