"""The jobs on duplicates: clustering a collection, matching, explaining and reviewing."""
