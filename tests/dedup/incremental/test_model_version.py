"""A saved model is trusted while MODEL_VERSION stands, so what it rests on must stand too.

If this fails, raise MODEL_VERSION and add the new version's checksums. Never edit an older entry.
"""

import random
import zlib
from dataclasses import fields as attributes

import numpy as np
import pytest

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.keys import key_makers
from fuzzydedup.dedup.clean.kernels.cleaner import hash_strings
from fuzzydedup.dedup.clean.records import prepare
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.fields import Field, Plan
from fuzzydedup.dedup.kinds import KINDS, vocabulary
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import BAND_LIMITS, Level
from fuzzydedup.dedup.model.mixture import MODEL_VERSION, Model, RowView
from fuzzydedup.dedup.row_view.bags import Rarity
from fuzzydedup.dedup.tuning import RARITY_MATTERS
from fuzzydedup.text.column import encode_columns

CHECKSUMS = {
    2: {"cleaning": 3652096861, "comparing": 911385509, "keys": 3985965012, "form": 1488313575},
    3: {
        "cleaning": 1763018127,
        "comparing": 2817616664,
        "keys": 1080189669,
        "viewing": 2444838525,
        "form": 1313650016,
    },
}
CHECKSUMS[4] = CHECKSUMS[3]  # it mends garbled text, and the hard rules heed a code's case

VALUES = """
Robert|Bob|R.|Mario|Maria|Daniela|Blöd|Bloed|Dr Ann M. de Wit|de Wit, Ann|Mr John Smith Jr.|Mrs Jo
Smith III|Иванов|王小明|O'Neil-Ray|m|f|Female|2|Acme Holdings L.L.C.|Acme Intl Corp
Head Start Center|Headstart Ctr|Store 12|Store 31|Fund II|University of Leeds|Univ Leeds
12 North Main Street Apt 4|12 N Main St|PO Box 771|Saint Louis|ann.lee@gmail.com|annlee+x@gmail.com
ann.lee7@example.org|ann.lee@example.net|info@acme.example|info@apex.example|+1 (415) 555-0142 x3
415.555.0142|0044 20 7946|02139-4307|02139|SW1A 1AA|1980-03-12|12/03/1980|3 Dec 1980|29292
1900-01-01|1,200.50|1200.5|-7|AB-1234|ab1234|0000000|none@none.com|N/A|| - |ＷＨ－１０００
1841|1843|$99.95|53.7964, -1.5478|53.7971, -1.5478|www.acme.example/a|DE811234509|廣榮|A &amp; B
ann@a.example; lee@b.example|Robert "Bob" Lee|Ann & Bob Lee|Navy M|Navy L|HSC|Mgmt
a very long title of many words, one more than the other
""".strip().replace("\n", "|").split("|")  # fmt: skip

COMMON = dict.fromkeys(hash_strings(["acme", "st", "ctr", "store", "main"]).tolist(), 0.3)
FIELDS = [
    *(Field("a", kind, slots=2, common_words=COMMON) for kind in sorted(KINDS)),
    *(Field("a", kind, is_part=True) for kind in ("given", "surname", "suffix", "title")),
    Field("a", "website", is_part=True),
    Field("a", "given", slots=3, is_romanised=True),
    Field("a", "date", day_first=True),
    Field("a", "organisation", Role.NAME),
]
PERSON = [
    Field("a", "given", Role.NAME, partner=1),
    Field("b", "surname"),
    Field("c", "gender"),
    Field("d", "identifier", Role.PERSONAL),
]


def slips(value):
    """Ways to mistype a value, down to nothing like it."""
    yield value
    for place in range(0, len(value), 4):
        yield value[:place] + "x" + value[place + 1 :]
        yield value[:place] + "17" + value[place + 2 :]
        yield value[: place + 1]


def known_words():
    for name, words in vars(vocabulary).items():
        if name.isupper() and name not in ("SURNAMES", "GIVEN_NAMES"):  # those only guess kinds
            yield from words


def cleaned(fields, rows):
    return prepare(encode_columns(list("abcd")[: len(rows[0])], [rows]), fields).counted()


def all_cells(fields, rows):
    left, right = (side.astype(np.int32) for side in np.triu_indices(len(rows), 1))
    return compare(comparer_for(cleaned(fields, rows), fields), left, right)


def cleaning():
    texts = [
        *VALUES,
        *(form.format(w) for w in sorted(set(known_words())) for form in ("{}", "jo {} k")),
    ]
    records = cleaned(FIELDS, [[text] for text in texts])
    yield records.hashes[records.codes]


def comparing():
    rows = [[slip] for value in VALUES for slip in slips(value)] + [["Mario"], ["Maria"]] * 9
    for field in FIELDS:
        yield all_cells([field], rows)
    draw = random.Random(1).random
    choices = [["Paul", "Paula", "P", "Lee", ""], ["Lee", "Paul", ""], "mf", ["12345", "98760"]]
    yield all_cells(PERSON, [[c[int(draw() * len(c))] for c in choices] for _ in range(60)])


def keys():
    records = cleaned(FIELDS, [[value] for value in VALUES])
    every = tuple(range(len(FIELDS)))
    for length, step in ((3, 1), (6, 2)):
        plan = Plan(((0,), (1, 6)), every, every, length, step, 24, 8, 0)
        for make in key_makers(records, plan):
            yield from map(np.asarray, make())


def viewing():
    fields = [Field("a", "organisation", Role.NAME)]
    records = cleaned(fields, [[slip] for value in VALUES for slip in slips(value)])
    left, right = (side.astype(np.int32) for side in np.triu_indices(len(records), 1))
    yield (
        Rarity.of(records, fields)
        .bags(records, fields)
        .measure(left, right)
        .mean(axis=0, dtype=float)
        .round(5)
    )
    yield np.array([*tuning.LIKENESS_WEIGHTS.values(), *tuning.CONTEST_WEIGHTS.values()])


def form():
    yield from (BAND_LIMITS, RARITY_MATTERS.round(6), np.array([level.name for level in Level]))
    yield np.array(
        [field.name for saved in (Model, RowView, Field, Plan) for field in attributes(saved)]
    )


@pytest.mark.parametrize("part", [cleaning, comparing, keys, viewing, form])
def test_what_a_saved_model_rests_on_changes_only_with_its_version(part):
    checksum = zlib.crc32(b"".join(array.tobytes() for array in part()))
    assert checksum == CHECKSUMS[MODEL_VERSION][part.__name__]
