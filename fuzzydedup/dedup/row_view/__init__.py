"""The whole-row view: each row as a bag of words, and its candidates in competition."""
