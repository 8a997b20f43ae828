"""The compiled loop of clustering."""
