"""The length and q-gram prefilter, postings and the self-join."""
