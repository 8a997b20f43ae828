"""Finding the rows that are like one record, which may be no more than a name or an e-mail address.

A dedup's keys combine whole values, so a record that gives only one value would have none. Here
each value is a key by itself, besides any words and q-grams of the model's plan. Rows are ranked by
the summed rarity of the keys that they share with the record, following the rarest keys as far as a
budget goes. A record with few values cannot afford a typo in one, so for it the values one typo
away, and a given name's nicknames, are looked up too.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from string import ascii_lowercase, digits
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.candidates.keys import Keys, key_makers
from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.records import Distinct, Hashes, Records, prepare
from fuzzydedup.dedup.fields import Field, Scheme, slot_owners
from fuzzydedup.dedup.incremental.update_records import keyable, value_keys
from fuzzydedup.dedup.kinds.vocabulary import nickname_pairs
from fuzzydedup.dedup.levels import BY_DISTANCE, Method
from fuzzydedup.text.column import Column

Numbers = NDArray[np.int64]

# How many holders of keys are followed. A record with few values may have only common ones.
_BUDGET = 3000
_BUDGET_FOR_FEW = 60_000
_FEW_VALUES = 4
_LONGEST_VARIED = 40
_SHORT_CODE = 6  # up to here, a code with a typo is just another code
_VARIANT_WEIGHT = 0.7
_NO_ROWS = np.empty(0, np.int32)


class Probe(NamedTuple):
    """The keys to look up for a record."""

    keys: Hashes
    weights: NDArray[np.float64]
    parents: NDArray[np.intp]
    """For each key, the key that it is a variant of, or itself."""
    costs: NDArray[np.float64]
    """The share of the budget that following one holder of the key takes."""


class Lookup:
    """Some rows by their keys. Each entry is a key with a record in place of its low bits."""

    def __init__(self, distinct: Distinct, numbers: Numbers, scheme: Scheme) -> None:
        records = keyable(distinct.records, scheme.plan)
        self.size = len(records)
        self._low = np.uint64((1 << self.size.bit_length()) - 1)
        parts = [k.hashes & ~self._low | k.rows.astype(np.uint64) for k in _keys(records, scheme)]
        self._entries = np.concatenate([np.empty(0, np.uint64), *parts])
        self._entries.sort()
        # Record r stands for the rows numbers[ends[r]:ends[r + 1]], the last first.
        self._numbers = numbers[::-1][np.argsort(distinct.of_row[::-1], kind="stable")]
        self._ends = np.append(0, np.cumsum(distinct.copies))

    def spans(self, keys: Hashes) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Where each key's entries start, and how many there are."""
        starts = self._entries.searchsorted(keys & ~self._low)
        stops, lasts = starts.copy(), keys | self._low
        if len(self._entries):
            held = self._entries.take(starts, mode="clip") <= lasts
            stops[held] = self._entries.searchsorted(lasts[held], "right")
        return starts, stops - starts

    def scores(
        self, starts: NDArray[np.intp], sizes: NDArray[np.intp], weights: NDArray[np.float64]
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """The records in these spans of entries, and the summed weight of each one's spans."""
        spans = zip(starts.tolist(), (starts + sizes).tolist(), strict=True)
        entries = np.concatenate([self._entries[:0], *(self._entries[a:b] for a, b in spans)])
        # Each span is in order, so a stable sort only has to merge them.
        order = np.argsort(records := (entries & self._low).view(np.int64), kind="stable")
        records = records[order]
        firsts = np.flatnonzero(np.diff(records, prepend=-1))
        return records[firsts], np.add.reduceat(np.repeat(weights, sizes)[order], firsts)

    def rows_of(self, record: int) -> Numbers:
        return self._numbers[self._ends[record] : self._ends[record + 1]]


def prepare_one(record: Mapping[str, str], fields: Sequence[Field]) -> Records:
    """Clean a record that has some of the columns, spending no time on the others."""
    given = [number for number, f in enumerate(fields) if not record.keys().isdisjoint(f.columns)]
    names = dict.fromkeys(name for number in given for name in fields[number].columns)
    columns = [Column(name, [record.get(name, "")], np.zeros(1, np.int32)) for name in names]
    cleaned, owners = prepare(columns, [fields[number] for number in given]), slot_owners(fields)
    codes = np.zeros((1, len(owners)), np.int32)
    codes[:, np.isin(owners, given)] = cleaned.codes
    return replace(cleaned, codes=codes, owners=owners)


def nearest_rows(lookups: Sequence[Lookup], record: Records, scheme: Scheme) -> Iterator[int]:
    """The numbers of the rows that share keys with a record, the nearest first."""
    if not record.codes.any():
        return
    probe = _probe(record, scheme)
    spans = [lookup.spans(probe.keys) for lookup in lookups]
    holders = np.sum([sizes for _, sizes in spans], axis=0)
    rarity = np.log2((sum(lookup.size for lookup in lookups) + 1) / np.maximum(holders, 0.5))
    weights = probe.weights * np.minimum(rarity, rarity[probe.parents])
    held = np.flatnonzero(holders)
    order = held[np.argsort(-weights[held], kind="stable")]
    is_afforded = np.cumsum(holders[order] * probe.costs[order]) <= 1
    followed = order[: max(np.count_nonzero(is_afforded), 1)]
    found = [
        lookup.scores(
            starts[followed], sizes[followed].clip(max=_BUDGET_FOR_FEW), weights[followed]
        )
        for lookup, (starts, sizes) in zip(lookups, spans, strict=True)
    ]
    records, scores = map(np.concatenate, zip(*found, strict=True))
    sources = np.repeat(np.arange(len(found)), [len(part) for part, _ in found])
    for place in _best_first(scores):
        yield from map(int, lookups[sources[place]].rows_of(records[place]))


def value_counts(lookups: Sequence[Lookup], records: Records) -> NDArray[np.int64]:
    """How many distinct rows hold each value of some records."""
    keys = value_keys(records.hashes[records.codes], np.array(records.owners))
    counts = np.zeros(len(records.hashes), np.int64)
    counts[records.codes] = sum(lookup.spans(keys)[1] for lookup in lookups)
    return counts


def _best_first(scores: NDArray[np.float64]) -> Iterator[int]:
    """Sorts a few at a time, as the caller seldom wants more than the first."""
    remaining, count = np.arange(len(scores)), 256
    while len(remaining):
        parted = remaining[np.argpartition(-scores[remaining], min(count, len(remaining) - 1))]
        best, remaining = parted[:count], parted[count:]
        yield from best[np.lexsort((best, -scores[best]))].tolist()
        count *= 4


def _keys(records: Records, scheme: Scheme) -> Iterator[Keys]:
    for field, codes in zip(records.owners, records.codes.T, strict=True):
        if len(rows := codes.nonzero()[0].astype(np.int32)):
            yield Keys(value_keys(records.hashes[codes[rows]], field), rows, 1.0, is_whole=True)
    for make in key_makers(records, replace(scheme.plan, combinations=())):
        yield make()


def _probe(record: Records, scheme: Scheme) -> Probe:
    filled = np.flatnonzero(record.codes[0]).tolist()
    is_partial = len(filled) <= _FEW_VALUES
    families = list(_keys(record, scheme))
    parents = [np.arange(sum(len(family.hashes) for family in families))]
    for place, slot in enumerate(filled):  # the first keys are these slots' own
        code, field = record.codes[0, slot], record.owners[slot]
        variants = [value_keys(record.hashes[[code]], other) for other in _partners(scheme, field)]
        if is_partial:
            text = "".join(map(chr, record.chars[record.offsets[code] : record.offsets[code + 1]]))
            spellings = _spellings(text, scheme.fields[field].method)
            variants.append(np.sort(value_keys(hash_strings(spellings), field)))
        families += [Keys(keys, _NO_ROWS, _VARIANT_WEIGHT, is_whole=True) for keys in variants]
        parents.append(np.full(sum(map(len, variants)), place))
    sizes = [len(family.hashes) for family in families]
    budgets = [_BUDGET_FOR_FEW if is_partial and f.is_whole else _BUDGET for f in families]
    return Probe(
        np.concatenate([family.hashes for family in families]),
        np.repeat([family.weight for family in families], sizes),
        np.concatenate(parents),
        1 / np.repeat(budgets, sizes),
    )


def _partners(scheme: Scheme, field: int) -> list[int]:
    """The fields with which this one's value may have changed places."""
    partner = scheme.fields[field].partner
    return [f for f, other in enumerate(scheme.fields) if f == partner or other.partner == field]


def _spellings(text: str, method: Method) -> list[str]:
    """The other cleaned values that may be meant by this one."""
    found = set(_nicknames().get(text, ())) if method == Method.GIVEN else set()
    if (
        len(text) <= _LONGEST_VARIED
        and method not in BY_DISTANCE
        and (method != Method.CODE or len(text) > _SHORT_CODE)
    ):
        letters = {*text, *(digits if text.isdigit() else ascii_lowercase)}
        letters.update(digits if not text.isalpha() else "")
        for at in range(len(text) + 1):
            head, rest, tail = text[:at], text[at:], text[at + 1 :]
            found.update((head + tail, head + tail[:1] + rest[:1] + tail[1:]))
            found.update([head + letter + end for letter in letters for end in (rest, tail)])
    found.discard(text)
    return list(found)


@cache
def _nicknames() -> dict[str, list[str]]:
    others = defaultdict(list)
    for name, nick in nickname_pairs():
        others[name].append(nick)
        others[nick].append(name)
    return dict(others)
