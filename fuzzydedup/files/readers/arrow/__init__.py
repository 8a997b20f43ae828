"""Parquet, and data frames."""
