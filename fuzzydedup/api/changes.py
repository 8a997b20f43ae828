"""What an ingest did."""

from dataclasses import dataclass, field


@dataclass
class Changes:
    """Counts of records, and one note for each guess or surprise."""

    added: int = 0
    updated: int = 0
    removed: int = 0
    unchanged: int = 0
    notes: list[str] = field(default_factory=list)
