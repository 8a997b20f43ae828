"""Stage 6: from scored pairs to clusters, and their ids."""
