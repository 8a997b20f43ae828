"""Columns about consent, in which a refusal wins."""
