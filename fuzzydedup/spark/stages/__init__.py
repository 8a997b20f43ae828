"""The stages of dedup, each over partitions."""
