"""What an ingest did."""

from dataclasses import dataclass, field


@dataclass
class Changes:
    """Counts of records, and one note for each guess or surprise."""

    added: int = 0
    updated: int = 0
    removed: int = 0
    unchanged: int = 0
    ids: list[str] = field(default_factory=list)
    """For a list given to ``Collection.add``, each record's id. A file's could fill the memory."""
    notes: list[str] = field(default_factory=list)
