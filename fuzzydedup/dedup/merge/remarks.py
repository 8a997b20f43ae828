"""What a merge did that only the user can say is right, counted over all its clusters."""

import shlex
from collections import Counter

from fuzzydedup.errors import Message, counted, listed


class Remarks:
    def __init__(self) -> None:
        self.conflicts: Counter[str] = Counter()
        """By column of yes and no, the clusters that had both."""
        self.answers: dict[str, tuple[str, str]] = {}
        """How each of those writes them."""
        self.unadded: Counter[str] = Counter()
        """By column of money, the clusters that had several amounts."""
        self.copies: Counter[str] = Counter()
        """By total, the clusters in which an amount was taken for a copy of another."""

    def notes(self) -> list[str]:
        notes: list[str] = []
        for name, count in self.conflicts.items():
            yes, no = self.answers[name]
            cause = (
                f'"{name}" says both {yes} and {no} in {counted(count, "merged row")}, and which '
                "is the cautious answer is not known."
            )
            flags = f"{_keep(name, f'prefer:{yes}')} or {_keep(name, f'prefer:{no}')}"
            notes.append(Message(cause, f"{flags} settles it.", request="A rule settles it."))
        if self.unadded:
            cause = (
                f"Money that is not added up, so that one amount is kept: {_tally(self.unadded)}."
            )
            advice = f"{_keep(next(iter(self.unadded)), 'sum')} adds it."
            notes.append(Message(cause, advice, request="The rule sum adds it."))
        if self.copies:
            cause = f"Equal totals were taken for copies, and count once: {_tally(self.copies)}."
            advice = f"{_keep(next(iter(self.copies)), 'sum')} counts every row."
            notes.append(Message(cause, advice, request="The rule sum counts every row."))
        return notes


def _keep(column: str, rule: str) -> str:
    return shlex.join(["--keep", f"{column}={rule}"])


def _tally(counts: Counter[str]) -> str:
    return listed(f"{name} in {counted(count, 'merged row')}" for name, count in counts.items())
