"""The Python API: the only place where files, the store, search and dedup meet."""
