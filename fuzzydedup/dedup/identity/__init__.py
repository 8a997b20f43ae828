"""Following a record from one version of a list to the next.

Dedup asks whether two records are one entity. This asks whether a row *is* a record that was seen
before, even among that record's own duplicates, and even if only hashes of its cells were kept.
"""
