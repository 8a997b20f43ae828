"""The features of a pair that the whole-row view weighs, in two rounds.

The first round sees the two rows alone, and gives their *likeness*. The second sees how that stands
beside each row's other candidates, what the columns say, and how many rows of this table have one
candidate far ahead of the rest. ``tuning`` has the weights, in the order of these names.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.row_view.kernels import overlap

Floats = NDArray[np.float32]
Features = dict[str, Floats]

NO_RIVAL = np.array([-16, 0], np.float32)
"""The likeness and the cosine that stand for a row's having no other candidate."""


# The features as `explain` groups them. The rest are the columns' or the table's.
WORDS_LEFT = tuple(name for name in tuning.CONTEST_WEIGHTS if " left on " in name)
SHARED_WORDS = tuple(
    name for name in tuning.LIKENESS_WEIGHTS if name not in ("always", *WORDS_LEFT)
)
RIVALS = tuple(
    name for name in tuning.CONTEST_WEIGHTS if name.startswith(("lead", "lag", "first for"))
)


class Overlap(NamedTuple):
    """What two rows have in common. ``closeness`` holds each pair's likeness and its cosine."""

    features: Features
    closeness: Floats


class Contest(NamedTuple):
    """Some pairs, and the closeness of the best other candidate at each end of them."""

    pairs: Overlap
    rivals: tuple[Floats, Floats]

    def only(self, pair: int) -> "Contest":
        features = {name: values[[pair]] for name, values in self.pairs.features.items()}
        one, other = (rival[[pair]] for rival in self.rivals)
        return Contest(Overlap(features, self.pairs.closeness[[pair]]), (one, other))


class Verdict(NamedTuple):
    """What the columns say of some pairs, in bits: in all, and what those but the name deny."""

    total: Floats
    doubt: Floats


def overlap_of(measures: Floats) -> Overlap:
    def both(measure: int) -> tuple[Floats, Floats]:
        one, other = measures[:, measure], measures[:, measure + 1]
        return np.minimum(one, other), np.maximum(one, other)

    left_over, marks, covered = map(both, (overlap.LEFT_OVER_A, overlap.MARK_A, overlap.COVERED_A))
    cosine, name_cosine = measures[:, overlap.COSINE], measures[:, overlap.NAME_COSINE]
    found, unshared = both(overlap.FOUND_A)[0], np.minimum(4 * (1 - covered[0]), 1)
    features = {
        "always": np.ones(len(measures), np.float32),
        "name cosine": name_cosine,
        "rarest shared word": measures[:, overlap.RAREST_SHARED],
        "shared code": measures[:, overlap.SHARED_CODE],
        "words found": np.log1p(found),
        # Siblings differ in a word or two. Two long accounts of one thing differ in many.
        "many words found among others": np.log1p(np.maximum(found - 3, 0)) * unshared,
        "first words found": both(overlap.FIRST_A)[0],
        "one name in the other row": covered[1],
        "a word left on each side": np.minimum(5 * left_over[0], 1),
        "a rare word left on each side": left_over[0],
        "a rare word left on one side": left_over[1],
        "a mark left on each side": marks[0],
        "a mark left on one side": marks[1],
        "a code left on each side": both(overlap.CODE_A)[0],
    }
    likeness = weighed(features, tuning.LIKENESS_WEIGHTS)
    return Overlap(features, np.stack([likeness, (cosine + name_cosine) / 2], axis=1))


def contested(
    contest: Contest, verdict: Verdict, *, rows: int, share: float, is_across: bool
) -> Features:
    pairs, rivals = contest
    earned = np.float32(rows / (rows + tuning.UNSEEN_RECORDS))  # among few, any row is far ahead
    (lead, cosine_lead), (best_lead, best_cosine_lead) = (
        (pairs.closeness - rival).T for rival in (np.maximum(*rivals), np.minimum(*rivals))
    )
    always, plenty = pairs.features["always"], np.float32(np.log2(share))
    scarcity = np.float32(0) if is_across else -plenty
    left_over = pairs.features["a rare word left on one side"]
    standing = {
        "lead": np.clip(lead, 0, 7),
        "lag": np.clip(lead, -7, 0),
        "first for both": np.clip(lead, -1.5, 1.5),
        "lead for one": np.clip(best_lead, -7, 7),
        "first for both by cosine": np.clip(20 * cosine_lead, -1, 1),
        "lead for one by cosine": np.clip(5 * best_cosine_lead, -1.5, 1.5),
    }
    return {
        **pairs.features,
        **{name: values * earned for name, values in standing.items()},
        # Where words wander, the columns deny true pairs wholesale, so only their yes is heard.
        "the columns vouch": np.arcsinh(np.maximum(verdict.total, 0) / 4),
        "other columns differ": np.arcsinh(verdict.doubt / 4),
        "rows with a clear partner": always * plenty,
        "a word left on a side, where partners are few": np.minimum(3 * left_over, 1) * scarcity,
    }


def weighed(features: Features, weights: dict[str, float]) -> Floats:
    """Odds in bits. It adds one feature at a time, so no pair's sum depends on the others."""
    terms = (features[name] * np.float32(weight) for name, weight in weights.items())
    return reduce(np.add, terms)
