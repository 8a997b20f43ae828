"""What people said of pairs of records, and what follows from it.

"Same" is transitive: if A is B and B is C, then A is C, and whatever differs from one of them
differs from all three.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple


class Decision(NamedTuple):
    left_id: str
    right_id: str
    same: bool

    def __str__(self) -> str:
        relation = "is the same as" if self.same else "differs from"
        return f'"{self.left_id}" {relation} "{self.right_id}"'


class Decisions:
    """A set of decisions that do not contradict each other."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        self._same: defaultdict[str, list[str]] = defaultdict(list)
        self._different: defaultdict[str, list[str]] = defaultdict(list)
        for decision in decisions:
            self.add(decision)

    def add(self, decision: Decision) -> None:
        links = self._same if decision.same else self._different
        links[decision.left_id].append(decision.right_id)
        links[decision.right_id].append(decision.left_id)

    def verdict(self, left: str, right: str) -> tuple[bool | None, list[Decision]]:
        """Whether two records are known to be the same, and the chain of decisions that says so."""
        from_left = self._reach(left)
        if right in from_left:
            return True, _chain(from_left, right)
        from_right = self._reach(right)
        for near in from_left:
            for far in self._different.get(near, ()):
                if far in from_right:
                    back = [Decision(b, a, True) for a, b, _ in reversed(_chain(from_right, far))]
                    return False, [*_chain(from_left, near), Decision(near, far, False), *back]
        return None, []

    def groups(self) -> list[list[str]]:
        """The ids that any decision names, those known to be the same together."""
        groups: list[list[str]] = []
        seen: set[str] = set()
        for id in [*self._same, *self._different]:
            if id not in seen:
                groups.append(list(self._reach(id)))
                seen.update(groups[-1])
        return groups

    def _reach(self, start: str) -> dict[str, str | None]:
        """Every record that is the same as ``start``, with the one before it on the way."""
        before: dict[str, str | None] = {start: None}
        queue = deque([start])
        while queue:
            id = queue.popleft()
            for other in self._same.get(id, ()):
                if other not in before:
                    before[other] = id
                    queue.append(other)
        return before


def _chain(before: dict[str, str | None], end: str) -> list[Decision]:
    steps = []
    while (previous := before[end]) is not None:
        steps.append(Decision(previous, end, True))
        end = previous
    return steps[::-1]
