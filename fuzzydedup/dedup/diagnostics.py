"""What the user should know about a run: caps that bit, and columns that say too little."""

from collections.abc import Sequence

import numpy as np

from fuzzydedup.dedup.clean.kernels.cleaner import LONGEST_VALUE
from fuzzydedup.dedup.clean.records import Records
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds.headers import hint_of
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.model.mixture import Model, odds
from fuzzydedup.errors import listed
from fuzzydedup.text.column import Column

_CANNOT_TELL = "cannot tell"
_SHARED_KINDS = ("given", "postcode", "place", "date", "number", "year", "quantity", "category")
_FAMILY_KINDS = ("surname", "street", "phone")
_SURE = odds(0.9)
_MOST_UNSURE = 0.25
_FEWEST_ROWS = 50  # with fewer, the priors decide and the figure would only echo them
_ROWS_TRIED = 2000


def on_crowding(rows: int) -> list[str]:
    """A warning if some rows were compared with only a few of those that they resemble."""
    if not rows:
        return []
    subject = "1 row holds" if rows == 1 else f"{rows:,} rows hold"
    return [
        f"{subject} only very common values. Such a row is compared with just a few of the rows"
        " that share them, so a duplicate of it may be missed."
    ]


def on_length(sample: Sequence[Column], model: Model) -> list[str]:
    """A warning for columns whose values are longer than is compared."""
    compared = {name for field in model.scheme.fields for name in field.columns}
    long = [
        f'"{column.name}"'
        for column in sample
        if column.name in compared and max(map(len, column.cells()), default=0) > LONGEST_VALUE
    ]
    return [f"Only the first {LONGEST_VALUE} characters of {listed(long)} are compared."] * bool(
        long
    )


def _go_by_family(fields: Sequence[Field]) -> bool:
    """Whether rows are known by what a family shares. The branches of a chain are no family."""
    is_chain = any(f.kind == "category" and hint_of(f.column) == "name" for f in fields)
    kinds = ("surname",) if is_chain else _FAMILY_KINDS
    return any(field.role == Role.NAME and field.kind in kinds for field in fields)


def is_grave(note: str) -> bool:
    """Whether a note says that the result cannot be trusted, and so must come first."""
    return _CANNOT_TELL in note


def on_chance_twins(twins: float) -> list[str]:
    return [
        f"The columns {_CANNOT_TELL} entities apart: about {min(twins, 1):.0%} of rows would equal "
        "another by chance alone. So hardly any were joined. Add a column such as a name or an id, "
        "or lower the threshold to see the likeliest pairs."
    ]


def on_ambiguity(sample: Records, model: Model, rows: int) -> list[str]:
    """A warning if the columns cannot tell entities apart, in a table of so many rows."""
    fields = model.scheme.fields
    columns = listed(dict.fromkeys(f'"{name}"' for field in fields for name in field.columns))
    if _go_by_family(fields):
        return [
            f"The columns compared ({columns}) hold no given name, so they cannot"
            " tell the members of a family apart."
        ]
    is_vague = not fields[0].is_part and fields[0].kind in _SHARED_KINDS
    if len({field.column for field in fields}) == 1 and is_vague:
        return [f"{columns} alone cannot tell entities apart: many rows share each value."]
    # Would an exact copy of a row be beyond doubt, even if duplicates were common?
    tried = np.arange(min(len(sample), _ROWS_TRIED), dtype=np.int32)
    bits = model.score(compare(comparer_for(sample, fields), tried, tried))
    bits += np.log2(max(rows / 4 / model.pairs[: model.matches].sum(), 1))
    if rows < _FEWEST_ROWS or (unsure := np.mean(bits < _SURE)) <= _MOST_UNSURE:
        return []
    return [
        f"The columns compared ({columns}) cannot tell entities apart well: for {unsure:.0%} of"
        " rows, even an exact copy could be another entity. Add a column such as an address, e-mail"
        " or birth date, or check the results by hand."
    ]
