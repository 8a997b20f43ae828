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

from fuzzydedup.dedup.clean.records import Distinct, Records
from fuzzydedup.dedup.fields import slot_owners
from fuzzydedup.dedup.incremental.drift import Shape
from fuzzydedup.dedup.model.mixture import MODEL_VERSION, Model
from fuzzydedup.dedup.profile.profiler import ColumnUse
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.text.normalize import TEXT_RULES_VERSION

STATE_PREFIX = "dedup/"

_VERSION = [2, MODEL_VERSION, TEXT_RULES_VERSION]
_PART = 1 << 17  # numbers
_VALUE_ARRAYS = ("chars", "offsets", "hashes", "counts")


@dataclass(frozen=True)
class Learned:
    """A model, and what it was learned from."""

    model: Model
    """As the rows alone made it."""
    taught: Model
    """As the decisions corrected it. This is the one in use."""
    columns: list[ColumnUse]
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
    model = Model.from_json(saved["model"])
    restored = {
        "model": model,
        "taught": Model.from_json(saved["taught"]) if saved["taught"] else model,
    }
    return Learned(**saved | restored | {"columns": [ColumnUse(**d) for d in saved["columns"]]})


def load_distinct(shelf: Shelf, learned: Learned) -> Distinct | None:
    """The cleaned rows that go with a model, unless a part of them is gone."""
    layout = json.loads(shelf.get(f"{STATE_PREFIX}layout") or "{}")
    arrays = {name: np.empty(size, kind) for name, (size, kind) in layout.items()}
    for key, part in _parts(arrays):
        if (data := shelf.get(key)) is None:
            return None
        part[:] = np.frombuffer(data, f"<u{len(data) // len(part)}")
    if not arrays:
        return None
    owners = slot_owners(learned.model.scheme.fields)
    values = {name: arrays[name] for name in _VALUE_ARRAYS}
    records = Records(arrays["codes"].reshape(-1, len(owners)), **values, owners=owners)
    return Distinct(records, arrays["of_row"], np.bincount(arrays["of_row"]), None)


def save_state(
    shelf: Shelf, run: int, learned: Learned, distinct: Distinct, earlier: Distinct | None
) -> None:
    """Save a run's state. ``earlier`` is what was loaded from the run before, if anything."""
    if earlier is None or load_learned(shelf, run - 1) is None:
        shelf.drop(STATE_PREFIX)
        old = {}
    else:
        old = dict(_parts(_arrays(earlier)))
    arrays = _arrays(distinct)
    for key, part in _parts(arrays):
        if not np.array_equal(part, old.pop(key, ())):
            shelf.put(key, part.astype(np.min_scalar_type(part.max()).newbyteorder("<")).tobytes())
    for key in old:
        shelf.drop(key)
    layout = {name: (len(array), array.dtype.name) for name, array in arrays.items()}
    shelf.put(f"{STATE_PREFIX}layout", json.dumps(layout).encode())
    described = vars(learned) | {
        "version": _VERSION,
        "run": run,
        "model": learned.model.to_json(),
        "taught": None if learned.taught is learned.model else learned.taught.to_json(),
        "columns": list(map(asdict, learned.columns)),
    }
    shelf.put(f"{STATE_PREFIX}learned", json.dumps(described).encode())


def _arrays(distinct: Distinct) -> dict[str, NDArray[Any]]:
    values = {name: getattr(distinct.records, name) for name in _VALUE_ARRAYS}
    return {"of_row": distinct.of_row, "codes": distinct.records.codes.reshape(-1), **values}


def _parts(arrays: dict[str, NDArray[Any]]) -> Iterator[tuple[str, NDArray[Any]]]:
    """Each key ends in a slash, so that none is the start of another."""
    for name, array in arrays.items():
        for start in range(0, len(array), _PART):
            yield f"{STATE_PREFIX}{name}/{start // _PART}/", array[start : start + _PART]
