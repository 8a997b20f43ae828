"""The jobs on a collection's records: selecting, indexing, searching and checking."""
