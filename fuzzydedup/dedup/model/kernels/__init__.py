"""The compiled loops of scoring and fitting."""
