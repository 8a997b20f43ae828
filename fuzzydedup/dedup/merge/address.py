"""An address is chosen whole.

One row's is picked, and only rows that agree with it may fill its blanks or mend its typos.
"""

import re
from collections import Counter
from collections.abc import Sequence

from fuzzydedup.dedup.kinds.headers import header_words, hint_of
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.merge.values import MOST_RIVALS, Values, are_close

# Headers that say too little for a column to be compared as an address, but that move with one.
_ADDRESS_DETAIL = re.compile(
    r"apartment|apt|flat|unit|suite|floor|building|house( name)?|p ?o box"
    r"|lat|latitude|lon|lng|longitude"
)


class Address:
    """The columns of a table that make up its address, the street first."""

    def __init__(self, columns: Sequence[Values]) -> None:
        main = [c for role in (Role.ADDRESS, Role.AREA) for c in columns if c.field.role == role]
        if all(c.kind == "place" and hint_of(c.name) != "place" for c in main):
            main = []  # "place" is also the last guess for any column of unknown words
        details = [c for c in columns if main and _ADDRESS_DETAIL.fullmatch(header_words(c.name))]
        self.parts = list(dict.fromkeys(main + details))
        self._main_parts = len(main)

    def agreeing(self, rows: list[int], recency: Sequence[int], lead: int | None) -> list[int]:
        """The rows that agree with the address of the row ``lead``, or else with the best."""
        parts = [part.cleaned for part in self.parts]
        addresses = {r: tuple(part[r] for part in parts) for r in rows}
        if len(counts := Counter(addresses.values())) == 1:
            return rows
        if lead is not None:
            chosen = addresses[lead]
        else:
            newest = {addresses[r]: recency[r] for r in sorted(rows, key=recency.__getitem__)}
            leaders = dict(counts.most_common(MOST_RIVALS))
            chosen = max(
                leaders,
                key=lambda address: (
                    bool(address[0]),
                    sum(count for other, count in leaders.items() if _agree(address, other)),
                    sum(map(bool, address[: self._main_parts])),
                    newest[address],
                ),
            )
        return [r for r in rows if addresses[r] == chosen or _agree(chosen, addresses[r])]


def _agree(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether two addresses share some part, and differ in none by more than a typo."""
    both = [(a, b) for a, b in zip(one, other, strict=True) if a and b]
    return bool(both) and all(are_close(a, b) for a, b in both)
