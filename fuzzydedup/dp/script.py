"""Edit scripts, and the paths through the table from which they are made.

A path is a string with a letter for each move: "=" keeps a character, "R" replaces it, "D" deletes
it, "I" inserts one and "S" swaps two. "D==I=D" takes SPAKE to PARK.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fuzzydedup.dp.kernels.strings import length_of
from fuzzydedup.errors import UsageError

# How many characters of each string a move takes.
STEPS = {"=": (1, 1), "R": (1, 1), "S": (2, 2), "D": (1, 0), "I": (0, 1)}
_OPS = {"R": "replace", "S": "swap", "D": "delete", "I": "insert"}
_INVERSES = {"insert": "delete", "delete": "insert"}


class Edit(NamedTuple):
    """`old`, at `source` in the first string, becomes `new`, at `target` in the second.

    `op` is "insert", "delete", "replace" or "swap".
    """

    op: str
    source: int
    target: int
    old: str
    new: str


class EditScript(tuple[Edit, ...]):
    """The edits that turn one string into another, from left to right."""

    __slots__ = ()

    def apply(self, text: str) -> str:
        """Make the edits. A text that does not hold what they change is refused."""
        length, done = length_of(text), 0
        parts = []
        for edit in self:
            if not done <= edit.source <= length or not text.startswith(edit.old, edit.source):
                raise UsageError(f"{edit} does not fit this text; the script is for another.")
            parts += [text[done : edit.source], edit.new]
            done = edit.source + len(edit.old)
        return "".join(parts) + text[done:]

    def invert(self) -> "EditScript":
        """The script that undoes this one."""
        return EditScript(
            Edit(_INVERSES.get(op, op), target, source, new, old)
            for op, source, target, old, new in self
        )

    def __repr__(self) -> str:
        return f"EditScript({list(self)})"


def script_of(path: str, a: str, b: str) -> EditScript:
    edits = []
    i = j = 0
    for move in path:
        down, across = STEPS[move]
        if move != "=":
            edits.append(Edit(_OPS[move], i, j, a[i : i + down], b[j : j + across]))
        i, j = i + down, j + across
    return EditScript(edits)


def columns(script: EditScript, a: str) -> Iterator[tuple[str, str, str]]:
    """The alignment, a move at a time: its op or "keep", and what it takes of each string."""
    done = 0
    for edit in script:
        yield from (("keep", char, char) for char in a[done : edit.source])
        yield edit.op, edit.old, edit.new
        done = edit.source + len(edit.old)
    yield from (("keep", char, char) for char in a[done:])


def aligned(script: EditScript, a: str) -> tuple[str, str]:
    """Both strings, made equally long by a "-" in each gap."""
    moves = list(columns(script, a))
    return "".join(old or "-" for _, old, _ in moves), "".join(new or "-" for _, _, new in moves)
