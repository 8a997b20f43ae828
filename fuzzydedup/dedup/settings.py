"""What a user may say about a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.errors import UsageError
from fuzzydedup.names import unknown
from fuzzydedup.threads import thread_count

DEFAULT_THRESHOLD = 0.5
"""Confidence is calibrated, so rows are joined when they are more likely one entity than two."""


@dataclass(frozen=True)
class Settings:
    """``fields`` maps a column to its kind, or to None to have the kind decided.

    If any column is named without a kind, only the named columns are compared.
    """

    fields: Mapping[str, str | None] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    threshold: float | None = None
    workers: int | None = None
    apart: Sequence[str] = ()
    """Columns of which no cluster holds two values."""
    together: Sequence[str] = ()
    """Columns in which rows that share a value are one."""

    def __post_init__(self) -> None:
        for kind in self.fields.values():
            if kind is not None and kind not in KINDS:
                raise unknown("kind", kind, list(KINDS))
        if self.threshold is not None and not 0 < self.threshold < 1:
            raise UsageError(
                f"The threshold is a probability above 0 and below 1, not {self.threshold}."
            )
        if self.workers is not None and self.workers < 1:
            raise UsageError(f"There must be at least one worker, not {self.workers}.")

    @property
    def cutoff(self) -> float:
        """The threshold in force."""
        return DEFAULT_THRESHOLD if self.threshold is None else self.threshold

    @property
    def threads(self) -> int:
        """The number of threads to use."""
        return thread_count(self.workers)
