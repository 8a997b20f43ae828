"""Between DataFrames or files and Arrow batches."""
