"""From probes to matches and their costs, in each mode."""
