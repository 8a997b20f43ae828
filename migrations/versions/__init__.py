"""Schema revisions. A released revision is never edited."""
