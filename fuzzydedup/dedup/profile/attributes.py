"""Finding the columns that hold one attribute between them.

A row's e-mail addresses are a set, whichever columns they stand in. So are its home and business
streets, a surname and a maiden name, and two columns that different sources fill in each other's
stead.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import prepare
from fuzzydedup.dedup.compare.kernels.comparer import MOST_FIELDS
from fuzzydedup.dedup.fields import Field, Source, are_people
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.kinds.vocabulary import SURNAMES, given_names
from fuzzydedup.dedup.levels import BY_DISTANCE, Method, Style
from fuzzydedup.text.column import Column, encode_columns
from fuzzydedup.text.scripts import is_unspaced

Samples = Mapping[str, ColumnSample]

_SOMEONE_ELSES = re.compile(
    r"\b(fax|assistant|owner|manager|director|spouse|partner|parent|guardian|emergency|referr\w+)\b"
)
_WHICH_ADDRESS = re.compile(
    r"\b(home|business|work|office|billing|bill to|shipping|ship to|delivery|mailing|other"
    r"|postal(?! ?code)|default|primary|secondary|alt|alternate|previous|former|old|new|current)\b"
    r"|(?<=address )\d(?= \D)"
)
_OTHER_NAME = {
    "given": re.compile(r"nick|preferred|known as"),
    "surname": re.compile(r"maiden|birth|former|previous|married|geburts"),
    "organisation": re.compile(r"\b(dba|trad(e|ing)|legal|former|previous|alias|aka|display)\b"),
}
_LETTERS_AND_DIGITS = re.compile(r"[^\W_]+")
_LOOSE_KINDS = {"category", "place", "text", "organisation", "product"}  # easily confused
_ROWS_READ = 4000


def pool(fields: Sequence[Field], samples: Samples) -> list[Field]:
    """The fields, with each that belongs to an earlier one made a source of that."""
    pooled: list[Field] = []
    for field in fields:
        for place, earlier in enumerate(pooled):
            if _belong_together(earlier, field, samples):
                pooled[place] = _joined(earlier, field, samples)
                break
        else:
            pooled.append(field)
    return [_measured(field, samples) for field in pooled]


def with_domains(fields: list[Field], samples: Samples) -> list[Field]:
    """An organisation's e-mail addresses tell its website, which two different ones may share."""
    kinds = [field.kind for field in fields]
    if are_people(fields) or "email" not in kinds or len(fields) >= MOST_FIELDS:
        return fields
    emails = fields[kinds.index("email")]
    first, *others = (Source(column, is_part=True) for column in emails.columns)
    if emails.role == Role.NAME:
        return fields
    domains = Field(first.column, "website", Role.CONTACT, is_part=True, others=tuple(others))
    place = kinds.index("website") if "website" in kinds else len(fields)
    joined = _joined(fields[place], domains, samples) if "website" in kinds else domains
    joined = replace(_measured(joined, samples), determiner=kinds.index("email"))
    return [*fields[:place], joined, *fields[place + 1 :]]


def _belong_together(one: Field, other: Field, samples: Samples) -> bool:
    first, second = samples[one.column], samples[other.column]
    if one.column == other.column:
        return False
    if one.kind != other.kind:
        are_words = all(KINDS[f.kind].style == Style.WORDS for f in (one, other))
        is_loose = {one.kind, other.kind} <= _LOOSE_KINDS
        return are_words and is_loose and _stand_in(one, second, samples)
    names = [header_words(field.column) for field in (one, other)]
    if one.method == Method.POINT:
        return not one.others and {first.hint, second.hint} == {"latitude", "longitude"}
    if KINDS[one.kind].is_pooled:
        return _SOMEONE_ELSES.findall(names[0]) == _SOMEONE_ELSES.findall(names[1])
    if one.kind in ("street", "postcode", "place") and _stem(one.column) == _stem(other.column):
        return True
    is_first = "middle" not in (first.hint, second.hint)
    if one.kind in _OTHER_NAME and is_first and any(map(_OTHER_NAME[one.kind].search, names)):
        return True
    if one.kind == "organisation" and _agreement(first, second) >= tuning.ALIASES:
        return True
    return _stand_in(one, second, samples)


def _stem(name: str) -> list[str]:
    """A header without the words that say which of a row's addresses it is part of."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", name)
    return _WHICH_ADDRESS.sub("", " ".join(_LETTERS_AND_DIGITS.findall(spaced)).lower()).split()


def _agreement(one: ColumnSample, other: ColumnSample) -> float:
    both = [(a, b) for a, b in zip(one.cells, other.cells, strict=True) if a and b]
    return sum(a.casefold() == b.casefold() for a, b in both) / max(len(both), 1)


def _stand_in(field: Field, other: ColumnSample, samples: Samples) -> bool:
    """Whether a column is filled only where a field is not, with values from the same stock."""
    one = samples[field.column]
    if min(one.fill, other.fill) < tuning.STAND_IN_FILL or one.fill + other.fill > 1.05:
        return False
    both = sum(bool(a.strip() and b.strip()) for a, b in zip(one.cells, other.cells, strict=True))
    if both > tuning.OVERLAPPING * min(len(one.filled), len(other.filled)):
        return False
    if field.kind in ("given", "surname"):
        return _holds_names(one) and _holds_names(other)
    if field.method in BY_DISTANCE:
        return one.hint == other.hint
    shares = (
        a.share_with(word for words in b.words for word in words)
        for a, b in ((one, other), (other, one))
    )
    return min(shares) >= tuning.STAND_IN_WORDS


def _holds_names(column: ColumnSample) -> bool:
    is_named = column.hint in ("given", "surname", "full name")
    return not column.is_few and (is_named or column.share_with(given_names(), SURNAMES) >= 0.1)


def _joined(one: Field, other: Field, samples: Samples) -> Field:
    if samples[other.column].hint == "latitude":
        one, other = other, one
    return replace(one, others=(*one.others, *other.sources))


def _measured(field: Field, samples: Samples) -> Field:
    """The field with its script, its fill, and as many slots as the sample's rows need."""
    columns = [samples[name] for name in dict.fromkeys(field.columns)]
    foreign = columns[0].share(lambda value: not value.isascii() and any(map(is_unspaced, value)))
    field = replace(field, is_romanised=0 < foreign < 0.5, fill=columns[0].fill)
    if field.method == Method.POINT:
        return replace(field, slots=2)
    if not field.others and not KINDS[field.kind].parse:
        return field
    rows = zip(*(column.cells[:_ROWS_READ] for column in columns), strict=True)
    table: list[Column] = encode_columns([column.name for column in columns], [list(rows)])
    filled = prepare(table, [replace(field, slots=tuning.MOST_SLOTS)]).codes != 0
    fill = float(filled[:, 0].mean()) if field.others or field.kind == "website" else field.fill
    return replace(field, slots=max(int(filled.any(axis=0).sum()), 1), fill=fill)
