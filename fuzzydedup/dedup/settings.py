"""What a user may say about a run: one object, from the command to the pipeline."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.errors import UsageError
from fuzzydedup.names import unknown
from fuzzydedup.threads import thread_count

DEFAULT_THRESHOLD = 0.5
"""Confidence is calibrated, so rows are joined when they are more likely one entity than two."""

EVERY_COLUMN = "*"

COLUMN_LISTS = ("ignore", "apart", "together")
"""The options that are lists of columns."""

MATCHING = ("fields", *COLUMN_LISTS, "threshold")
"""The options that a collection's clusters depend on."""

MERGING = ("keep", "survivor")

_BY_DATE = ("oldest", "newest")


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
    max_edits: int | None = None
    """If given, nothing is learned: rows are joined whose fields are this close by ``metric``."""
    metric: str = "osa"
    keep: Mapping[str, str] = field(default_factory=dict)
    """The rule by which a column, or ``EVERY_COLUMN``, is merged."""
    survivor: str | None = None
    stated: frozenset[str] = field(default=frozenset(), compare=False)
    """The options that the user gave, even as empty. The others give way to saved ones."""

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

    def over(self, defaults: "Settings") -> "Settings":
        """The stated options, and ``defaults`` for the rest. ``keep`` goes column by column."""
        stated: dict[str, Any] = {name: getattr(self, name) for name in self.stated}
        stated["keep"] = {c: rule for c, rule in {**defaults.keep, **self.keep}.items() if rule}
        return replace(defaults, **stated)

    def with_columns(self, name_of: Callable[[str], str | None]) -> "Settings":
        """The same with every column under its ``name_of``. Where that is None, its option goes."""

        def in_rule(rule: str) -> str | None:
            name, _, stamp = rule.partition(":")
            if name not in _BY_DATE or not stamp:
                return rule
            return (column := name_of(stamp)) and f"{name}:{column}"

        def in_survivor(rule: str) -> str | None:
            name, equals, values = rule.partition("=")
            if not equals or rule.partition(":")[0] in _BY_DATE:
                return in_rule(rule)
            return (column := name_of(name.strip())) and f"{column}={values}"

        fields = ((name_of(name), kind) for name, kind in self.fields.items())
        rules = (
            (name if name == EVERY_COLUMN else name_of(name), in_rule(rule))
            for name, rule in self.keep.items()
        )
        changed: dict[str, Any] = {
            "fields": {name: kind for name, kind in fields if name},
            "keep": {name: rule for name, rule in rules if name and rule is not None},
            "survivor": in_survivor(self.survivor) if self.survivor else None,
            **{n: sorted(set(filter(None, map(name_of, getattr(self, n))))) for n in COLUMN_LISTS},
        }
        return replace(self, **changed)
