"""What keeps SQLite's file whole: the pool, the log, locks and forks."""
