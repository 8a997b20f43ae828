"""Filters, sorting and facets."""
