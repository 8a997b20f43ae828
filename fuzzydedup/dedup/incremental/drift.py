"""Whether a model still fits a table that has changed since it was learned."""

from collections.abc import Sequence

from fuzzydedup.errors import Message, listed

SHAPE_ROWS = 500
"""So many rows give a column's shape to within a few hundredths."""

Shape = tuple[float, float, float]
"""The share of a column's cells that are filled, their mean length, and their share of digits."""

_FEWEST_LEARNED = 200  # every row matters to a smaller table's model, and learning it is instant
_STALE_SHARE = 0.2  # of the rows that the model was learned from
_FEWEST_COMPARED = 50
_SHIFT = 0.3


def is_outgrown(learned: int, changed: int, size: int) -> bool:
    """Whether to learn again unasked, once so many rows were added or removed.

    A table that only grows does so each time that it doubles, so each row pays for it about once.
    """
    return changed > min(learned, size) or (changed > 0 and learned < _FEWEST_LEARNED)


def shapes_of(rows: Sequence[Sequence[str]]) -> list[Shape]:
    """The shape of each column of some rows."""
    shapes = []
    for cells in zip(*rows, strict=True):
        filled = [cell[:200] for cell in cells if cell.strip()]
        text = "".join(filled)
        digits = sum(map(str.isdigit, text)) / max(len(text), 1)
        shapes.append((len(filled) / len(cells), len(text) / max(len(filled), 1), digits))
    return shapes


def drifted(shapes: dict[str, Shape], names: list[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The columns, of those with a known shape, in which these newer rows have another."""
    if len(rows) < _FEWEST_COMPARED:
        return []
    newer = dict(zip(names, shapes_of(rows), strict=True))
    return [name for name, shape in shapes.items() if _differ(shape, newer[name], len(rows))]


def drift_notes(learned: int, changed: int, columns: list[str]) -> list[str]:
    """Advice to learn again, if it is due. ``columns`` are those that have drifted."""
    if columns:
        reason = f"The newer rows differ in {listed(columns)} from those the model was learned on"
    elif changed >= _STALE_SHARE * learned:
        reason = f"{changed:,} rows have come or gone since the model was learned on {learned:,}"
    else:
        return []
    return [
        Message(
            f"{reason}. The data has drifted:",
            "`fuzzydedup dedup --retrain` learns it again.",
            request='a dedup with "retrain" learns it again.',
        )
    ]


def _differ(old: Shape, new: Shape, rows: int) -> bool:
    (old_fill, old_length, old_digits), (fill, length, digits) = old, new
    if abs(fill - old_fill) > _SHIFT:
        return True
    if min(fill, old_fill) * rows < _FEWEST_COMPARED / 2:
        return False
    stretch = abs(length - old_length) / max(length, old_length)
    return stretch > _SHIFT or abs(digits - old_digits) > _SHIFT
