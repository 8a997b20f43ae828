"""From files to records: spool each file, settle its columns and ids, merge it into the store."""
