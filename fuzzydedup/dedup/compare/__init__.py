"""Stage 4: a level of agreement for each field of a pair."""
