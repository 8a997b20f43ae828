"""The user's hard rules: columns whose values keep rows apart, and those that bring them together.

A cell's *key* is a hash of its value, less case and the punctuation of a code, and 0 if it says
nothing. Case counts in a column whose codes mix it, and so do a number's point and sign.

Rules are about rows, while the stages work on records that may stand for several. So
``split_records`` first gives rows with different keys records of their own.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.blocking import Candidates, distinct_pairs, pair_codes
from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.records import Distinct, Hashes, Rows, mix
from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.text.codes import are_cased_codes, is_cased_code
from fuzzydedup.text.column import Column
from fuzzydedup.text.normalize import normalize

_PUNCTUATION = re.compile(r"[\s.()+/'-]")
_DECIMAL = re.compile(r"(-\d+|\d+(?=\.))(?:\.(\d+))?")  # with one point, or a sign
_DIGIT = re.compile(r"\d")
_FEWEST_DIGITS = 6  # of a code, whose punctuation is only layout
_FILLER = re.compile(r"[\W_]*|[a-z]{0,3}(0+|([1-9])\2{5,})|xx+")
_VOID = {*vocabulary.ANY_PLACEHOLDERS, *vocabulary.NO_CODES, *vocabulary.NO_DATES}
_SHARE_OF_CODES = 0.8
_VALUES_SEEN = 5000
_MOST_COMBINATIONS = 400  # of the parts of two records that are each compared with each


class RuleKeys(NamedTuple):
    """A line for each row or record, and in it a key for each rule."""

    apart: Hashes
    together: Hashes

    def take(self, rows: NDArray[np.integer]) -> "RuleKeys":
        return RuleKeys(self.apart[rows], self.together[rows])

    def conflict(self, left: NDArray[np.integer], right: NDArray[np.integer]) -> NDArray[np.bool_]:
        """Whether each pair must stay apart."""
        return np.asarray(differ(self.apart[left], self.apart[right]).any(axis=1))

    def sharing(self, rows: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """These rows, and those that have a value in common with one of them."""
        found = rows.copy()
        for keys in self.together.T:
            found |= np.isin(keys, keys[rows]) & (keys != 0)
        return found


def differ(one: Hashes, other: Hashes) -> NDArray[np.bool_]:
    return np.asarray((one != other) & (one != 0) & (other != 0))


def digest(keys: Hashes) -> Hashes:
    """One hash for each line of keys, and 0 for a line of blanks."""
    total = np.zeros(len(keys), np.uint64)
    for column in keys.T:
        total = mix(total * np.uint64(3) + column)
    return total


@dataclass(frozen=True)
class Rules:
    apart: Sequence[str] = ()
    together: Sequence[str] = ()
    coded: Sequence[str] = ()
    """Those of ``together`` that hold codes. A word there, such as "pending", is a placeholder."""
    cased: Sequence[str] = ()
    """The columns in which case counts."""

    @classmethod
    def of(cls, settings: Settings, columns: Sequence[Column]) -> "Rules":
        coded = [c.name for c in columns if c.name in settings.together and _holds_codes(c)]
        ruled = (c for c in columns if c.name in (*settings.apart, *settings.together))
        cased = [c.name for c in ruled if are_cased_codes(list(filter(str.strip, _spread(c))))]
        return cls(settings.apart, settings.together, coded, cased)

    @property
    def columns(self) -> list[str]:
        return [*self.apart, *self.together]

    def keys(self, columns: Sequence[Column]) -> RuleKeys:
        named = {column.name: column for column in columns}
        keys = np.zeros((len(columns[0]), len(self.columns)), np.uint64)
        for place, name in enumerate(self.columns):
            texts = list(map(_plain, named[name].values))
            if place >= len(self.apart):
                is_coded = name in self.coded
                texts = ["" if _is_placeholder(text, is_coded) else text for text in texts]
            cells = zip(texts, named[name].values, strict=True)
            is_cased = name in self.cased
            texts = [
                text and (cell.strip() if is_cased or is_cased_code(cell) else text)
                for text, cell in cells
            ]
            hashes = hash_strings(texts) | np.uint64(1)
            keys[:, place] = (hashes * np.fromiter(map(bool, texts), np.bool_))[named[name].codes]
        apart, together = np.split(keys, [len(self.apart)], axis=1)
        return RuleKeys(np.ascontiguousarray(apart), np.ascontiguousarray(together))


def _plain(cell: str) -> str:
    text = normalize(cell).removeprefix("'")
    if "@" in text or text in _VOID:
        return text
    if number := _DECIMAL.fullmatch(text):
        return f"{number[1]}.{number[2] or ''}".rstrip("0").rstrip(".")
    digits = len(_DIGIT.findall(text))
    if digits >= _FEWEST_DIGITS:
        return _PUNCTUATION.sub("", text.removesuffix(".0"))
    return text.removesuffix(".0") if digits else text.replace(".", "") or text


def _is_placeholder(text: str, is_coded: bool) -> bool:
    if text in _VOID or _FILLER.fullmatch(text):
        return True
    mailbox, at, _ = text.partition("@")
    return mailbox in vocabulary.NO_MAILBOXES if at else is_coded and not _DIGIT.search(text)


def _spread(column: Column) -> list[str]:
    return column.values[:: len(column.values) // _VALUES_SEEN + 1]


def _holds_codes(column: Column) -> bool:
    spread = map(_plain, _spread(column))
    texts = [text for text in spread if not _is_placeholder(text, False)]
    codes = sum(2 * len(_DIGIT.findall(text)) >= len(text) for text in texts)
    return codes >= _SHARE_OF_CODES * len(texts)


def together_links(keys: RuleKeys) -> Rows:
    """Pairs that join all who share a value, in the order in which to try them.

    Some may be refused, so those with the same keys for staying apart are joined first, and each
    is offered both the first of its kind and the one before it.
    """
    kinds, near, far = digest(keys.apart), [np.empty((0, 2), np.intp)], []
    for values in keys.together.T:
        rows = np.flatnonzero(values)
        rows = rows[np.lexsort((kinds[rows], values[rows]))]
        near += _within_runs(rows, mix(values[rows]) + kinds[rows])
        leaders = rows[_starts(mix(values[rows]) + kinds[rows])]
        far += _within_runs(leaders, values[leaders])
    return np.concatenate(near + far).astype(np.int32)


def _starts(runs: Hashes) -> NDArray[np.bool_]:
    return np.append(True, runs[1:] != runs[:-1])[: len(runs)]


def _within_runs(rows: NDArray[np.intp], runs: Hashes) -> list[NDArray[np.intp]]:
    is_start = _starts(runs)
    later = np.flatnonzero(~is_start)
    firsts = np.flatnonzero(is_start)[np.cumsum(is_start) - 1][later]
    return [np.stack([rows[earlier], rows[later]], axis=1) for earlier in (firsts, later - 1)]


def split_records(
    distinct: Distinct, candidates: Candidates, keys: RuleKeys
) -> tuple[Distinct, Candidates, RuleKeys]:
    """Cut each record into a *part* for each line of keys, with their candidates and keys."""
    kinds = digest(keys.apart)
    order = np.lexsort((digest(keys.together), kinds, distinct.of_row))
    whole = distinct.of_row[order]
    is_first = _starts(mix(whole.astype(np.uint64)) + digest(np.hstack(keys))[order])
    firsts, whole = order[is_first], whole[is_first]
    if len(firsts) == len(distinct.records):
        return distinct, candidates, keys.take(firsts)
    of_row = np.empty_like(distinct.of_row)
    of_row[order] = np.cumsum(is_first) - 1
    sides = None if distinct.sides is None else distinct.sides[whole]
    parts = Distinct(distinct.records.take(whole), of_row, np.bincount(of_row), sides)
    left, right = _pairs_of_parts(whole, kinds[firsts], candidates)
    pairs = distinct_pairs(pair_codes(left, right)[left != right])
    return parts, Candidates(*pairs), keys.take(firsts)


def _pairs_of_parts(whole: Rows, kinds: Hashes, candidates: Candidates) -> tuple[Rows, Rows]:
    """Each part of a record with each of its candidates' and its own. Where those are very many,
    with only the first of its kind.
    """
    sizes = np.bincount(whole)
    starts, split = np.cumsum(sizes) - sizes, np.flatnonzero(sizes > 1)
    one, other = (np.concatenate([ends, split]) for ends in candidates[:2])
    is_few = sizes[one] * sizes[other] <= _MOST_COMBINATIONS
    pair, turn = turns(sizes[one] * sizes[other] * is_few)
    left, right = np.divmod(turn, sizes[other[pair]])
    left, right = left + starts[one[pair]], right + starts[other[pair]]

    one, other = np.append(one[~is_few], other[~is_few]), np.append(other[~is_few], one[~is_few])
    pair, turn = turns(sizes[one])
    parts = starts[one[pair]] + turn
    names, places = np.unique(mix(whole.astype(np.uint64)) + kinds, return_index=True)
    wanted = mix(other[pair].astype(np.uint64)) + kinds[parts]
    found = names.searchsorted(wanted).clip(max=len(names) - 1)
    partners = np.where(names[found] == wanted, places[found], starts[other[pair]])
    return np.append(left, parts).astype(np.int32), np.append(right, partners).astype(np.int32)


def turns(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each place so many times, and beside it the numbers from 0 up to that count."""
    places = np.repeat(np.arange(len(counts)), counts)
    return places, np.arange(len(places)) - (np.cumsum(counts) - counts)[places]
