"""What is kept of a run so that the next need not start over: the model and the cleaned rows.

Candidate keys are not kept. Making them again from the cleaned rows takes about as long as reading
them would, and they are twice the size. All of this is derived from the records, so whatever is
missing or of another version is simply learned again.

An array is saved in parts, each in the narrowest type that holds it, and a part that has not
changed is not written again.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.incremental.drift import Shape
from fuzzydedup.dedup.model import MODEL_VERSION, Model
from fuzzydedup.dedup.profile import Decision
from fuzzydedup.dedup.records import Distinct, Records
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.text.normalize import TEXT_RULES_VERSION

STATE_PREFIX = "dedup/"

_VERSION = [1, MODEL_VERSION, TEXT_RULES_VERSION]
_PART = 1 << 16  # numbers
_TYPES = {
    "codes": np.int32,
    "chars": np.uint32,
    "lengths": np.int64,
    "hashes": np.uint64,
    "counts": np.int32,
    "of_row": np.int32,
}


@dataclass(frozen=True)
class Learned:
    """A model, and what it was learned from."""

    model: Model
    """As the rows alone made it."""
    taught: Model
    """As the decisions corrected it. This is the one in use."""
    columns: list[Decision]
    notes: list[str]
    rows: int
    next_row: int
    """The collection's rows from this number on came later."""
    shapes: dict[str, Shape]
    drifted: list[str]
    """The columns in which the later rows have another shape."""


def load_learned(shelf: Shelf, run: int) -> Learned | None:
    """What this run left, unless it is gone or of another version."""
    saved = json.loads(shelf.get(f"{STATE_PREFIX}learned") or "{}")
    if (saved.pop("version", None), saved.pop("run", None)) != (_VERSION, run):
        return None
    restored = {name: Model.from_json(saved[name]) for name in ("model", "taught")}
    return Learned(**saved | restored | {"columns": [Decision(**d) for d in saved["columns"]]})


def load_distinct(shelf: Shelf, learned: Learned) -> Distinct | None:
    """The cleaned rows that go with a model, unless a part of them is gone."""
    sizes = json.loads(shelf.get(f"{STATE_PREFIX}sizes") or "{}")
    arrays: dict[str, Any] = {}
    for name, kind in _TYPES.items():
        if name not in sizes:
            return None
        arrays[name] = np.empty(sizes[name], kind)
        for key, part in _parts(name, arrays[name]):
            if (data := shelf.get(key)) is None:
                return None
            part[:] = np.frombuffer(data, f"<u{len(data) // len(part)}")
    records = Records(
        arrays["codes"].reshape(-1, len(learned.model.scheme.fields)),
        arrays["chars"],
        np.cumsum(arrays["lengths"], out=arrays["lengths"]),
        arrays["hashes"],
        arrays["counts"],
    )
    return Distinct(records, arrays["of_row"], np.bincount(arrays["of_row"]), None)


def save_state(
    shelf: Shelf, run: int, learned: Learned, distinct: Distinct, earlier: Distinct | None
) -> None:
    """Save a run's state. ``earlier`` is what was loaded from the run before, if anything."""
    if earlier is None or load_learned(shelf, run - 1) is None:
        shelf.drop(STATE_PREFIX)
        old = {}
    else:
        old = dict(part for item in _arrays(earlier).items() for part in _parts(*item))
    arrays = _arrays(distinct)
    for name, array in arrays.items():
        for key, part in _parts(name, array):
            if not np.array_equal(part, old.pop(key, ())):
                narrowest = np.min_scalar_type(part.max()).newbyteorder("<")
                shelf.put(key, part.astype(narrowest).tobytes())
    for key in old:
        shelf.drop(key)
    described = vars(learned) | {
        "version": _VERSION,
        "run": run,
        "model": learned.model.to_json(),
        "taught": learned.taught.to_json(),
        "columns": list(map(asdict, learned.columns)),
    }
    sizes = {name: len(array) for name, array in arrays.items()}
    shelf.put(f"{STATE_PREFIX}sizes", json.dumps(sizes).encode())
    shelf.put(f"{STATE_PREFIX}learned", json.dumps(described).encode())


def _arrays(distinct: Distinct) -> dict[str, NDArray[Any]]:
    records = distinct.records
    return {
        "codes": records.codes.reshape(-1),
        "chars": records.chars,
        "lengths": np.diff(records.offsets, prepend=0),
        "hashes": records.hashes,
        "counts": records.counts,
        "of_row": distinct.of_row,
    }


def _parts(name: str, array: NDArray[Any]) -> Iterator[tuple[str, NDArray[Any]]]:
    """Each key ends in a slash, so that none is the start of another."""
    for start in range(0, len(array), _PART):
        yield f"{STATE_PREFIX}{name}/{start // _PART}/", array[start : start + _PART]
