"""The API words its advice for the command line. This is the same advice for a request."""

_REWORDED = {
    "--mode substring": "mode=substring",
    "`fuzzydedup dedup --retrain`": 'a dedup with "retrain"',
    "name each column with --field": "name each column that is to be searchable",
    " In a shell, put quotes around < and >.": "",
    ", or set such rows aside with --rejects FILE": "",
    "Mend the file, or name another column with --id": "Give every record an id, or none",
    ", or name yours with --db": "",
    " Name another path with --db.": "",
    "`fuzzydedup dedup` saves it": "A dedup saves it",
    "`fuzzydedup review ID ID` opens a pair again": 'the decision "unknown" withdraws one',
}


def reworded(message: str) -> str:
    for written, fitting in _REWORDED.items():
        message = message.replace(written, fitting)
    return message
