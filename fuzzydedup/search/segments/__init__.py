"""The index: immutable segments, and how they are built, merged, read and checked."""
