"""The learned model: a mixture of classes of pair, each a reason why two rows look as they do.

In the *match* classes the rows are one entity. In the *chance* class they are unrelated. In a
*rival* class they are different entities with something in common, such as a household. Each class
gives every cell a likelihood ratio against chance, and a pair's odds are

    sum over match classes of prior * product of ratios  /  the same over all other classes.
"""

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import Field, Plan, Scheme, Source
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import CELLS, Cells, Level
from fuzzydedup.dedup.model.kernels.likelihood import Mixture
from fuzzydedup.dedup.row_view.bags import Rarity
from fuzzydedup.dedup.tuning import RARITY_MATTERS

MODEL_VERSION = 4
"""Raise this when cleaning, keys, levels or the model's form change. Saved models are relearned."""


Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class RowView:
    """What the whole-row view has learned of a table."""

    rarity: Rarity
    witness: float
    """What duplicates share beside the name, over the bits that it takes to single out a row."""
    is_across: bool
    trust: float = 1.0
    """Its share in a pair's odds. The rest is the columns'."""
    share: float = tuning.USUAL_SHARE
    """Of the records, those with one candidate far ahead of the rest."""
    correction: Floats | None = None
    """By field and level, the bits that decisions have added."""


@dataclass(frozen=True, eq=False)
class Model:
    """The ratio of a cell is ``plain + shared * rarity ** RARITY_MATTERS[level]``."""

    scheme: Scheme
    classes: tuple[str, ...]
    """What each class stands for, in words."""
    matches: int
    """How many classes are matches. They come first, then chance, then the rivals."""
    pairs: Floats
    """How many of the table's pairs are in each class."""
    plain: Floats
    """By field, level and class."""
    shared: Floats
    rarity: Floats
    """By field and band: how much rarer a value of that band is than is usual."""
    row_view: RowView | None = None

    @cached_property
    def tilt(self) -> Floats:
        """By field, level and band: what rarity does to the shared part of a ratio."""
        return self.rarity[:, None, :] ** RARITY_MATTERS[None, :, None]

    @cached_property
    def ratios(self) -> Floats:
        """By field, level, band and class."""
        ratios = self.plain[:, :, None, :] + self.shared[:, :, None, :] * self.tilt[..., None]
        ratios[:, Level.BLANK] = 1
        return ratios

    @cached_property
    def bits(self) -> NDArray[np.float32]:
        """The logarithms of the ratios, by field, cell and class."""
        return np.log2(self.ratios.astype(np.float32)).reshape(len(self.plain), CELLS, -1)

    @cached_property
    def mixture(self) -> Mixture:
        return Mixture(self.bits.reshape(-1), np.log2(self.pairs).astype(np.float32), self.matches)

    def evidence(self, cells: Cells) -> NDArray[np.float32]:
        """By pair and field, the bits that speak for one entity against mere chance."""
        return np.asarray(self.bits[np.arange(cells.shape[1]), cells, 0])

    def score(self, cells: Cells) -> NDArray[np.float32]:
        """The odds, in bits, that each pair is one entity, by its columns."""
        return self.mixture.score(cells.reshape(-1), tuning.COPY_BITS)

    def to_json(self) -> str:
        """The model as text, from which ``from_json`` makes one that scores the same."""
        saved = {"version": MODEL_VERSION, **asdict(self)}
        return json.dumps(saved, default=np.ndarray.tolist, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> "Model | None":
        """The saved model, or None if it is of another version and must be learned again."""
        saved = json.loads(text)
        if saved["version"] != MODEL_VERSION:
            return None
        plan = {name: _frozen(value) for name, value in saved["scheme"]["plan"].items()}
        scheme = Scheme(tuple(map(_field, saved["scheme"]["fields"])), Plan(**plan))
        arrays = {name: np.array(saved[name]) for name in ("pairs", "plain", "shared", "rarity")}
        return cls(
            scheme,
            tuple(saved["classes"]),
            saved["matches"],
            **arrays,
            row_view=_row_view(saved["row_view"]),
        )


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _row_view(saved: dict[str, Any] | None) -> RowView | None:
    if saved is None:
        return None
    correction = saved["correction"] and np.array(saved["correction"])
    restored: dict[str, Any] = {"rarity": Rarity(**saved["rarity"]), "correction": correction}
    return RowView(**saved | restored)


def _field(saved: dict[str, Any]) -> Field:
    restored: dict[str, Any] = {
        "role": Role(saved["role"]),
        "others": tuple(map(Source._make, saved["others"])),
        "placeholders": tuple(saved["placeholders"]),
        "common_words": {int(word): weight for word, weight in saved["common_words"].items()},
    }
    return Field(**saved | restored)


def confidence(bits: NDArray[np.floating]) -> NDArray[np.float32]:
    """Odds in bits as a probability."""
    return np.asarray(1 / (1 + np.exp2(-np.clip(bits, -100, 100))), np.float32)


def odds(probability: float) -> float:
    """A probability as odds in bits."""
    return float(np.log2(probability / (1 - probability)))
