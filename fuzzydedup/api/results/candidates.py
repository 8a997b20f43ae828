"""The result of a match."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from fuzzydedup.api.results.explanation import explanation_dict
from fuzzydedup.dedup.explain.evidence import Evidence, Explanation


@dataclass(frozen=True, slots=True)
class Candidate:
    """A stored record that may be the one asked about.

    ``confidence`` is lower than the evidence alone makes it where other entities fit as well.
    ``cluster_id`` is None until a dedup has seen the record.
    """

    id: str
    confidence: float
    cluster_id: int | None
    record: dict[str, str]
    _explanation: Explanation = field(repr=False)

    @property
    def evidence(self) -> list[Evidence]:
        """By column, as ``explain`` gives it: ``left`` is the value asked, ``right`` this one's."""
        return self._explanation.evidence

    def to_dict(self) -> dict[str, Any]:
        """The candidate as the command and the service write it."""
        explained = explanation_dict(self._explanation)
        return {
            "id": self.id,
            "confidence": self.confidence,
            "cluster_id": self.cluster_id,
            "record": self.record,
            **{key: explained[key] for key in ("prior", "total", "rival", "evidence")},
        }


class Candidates(list[Candidate]):
    """The candidates for one record, the likeliest first."""

    def __init__(
        self, record: dict[str, str], found: Iterable[Candidate] = (), notes: Iterable[str] = ()
    ) -> None:
        super().__init__(found)
        self.record = record
        """What was asked, with the columns spelled as the collection spells them."""
        self.notes = list(notes)

    def to_dict(self) -> dict[str, Any]:
        """The answer as the command and the service write it."""
        found = [candidate.to_dict() for candidate in self]
        return {"record": self.record, "candidates": found, "notes": self.notes}


def explanation_of(candidate: Candidate) -> Explanation:
    """For the command's table. It is a function, to stay off the public class."""
    return candidate._explanation
