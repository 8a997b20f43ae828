"""What each field says about who is who, given what the rows are about."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import PERSONAL_NAMES, Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.kinds.sample import ColumnSample
from fuzzydedup.dedup.kinds.vocabulary import given_names

# The best substitutes for a name.
_STAND_INS = ("unique", "identifier", "email", "phone", "website")
_OF_A_GROUP = re.compile(r"\b(company|organi[sz]ation|org|firm|employer|household|family)\b")


def with_roles(fields: Sequence[Field], samples: Mapping[str, ColumnSample]) -> list[Field]:
    """The same fields, each with its role."""
    name = _naming_field(
        [field for field in fields if field.fill >= tuning.WELL_FILLED] or fields, samples
    )
    return [
        replace(
            field,
            role=Role.NAME if field is name else _role(field, samples[field.column], name.kind),
        )
        for field in fields
    ]


def _naming_field(fields: Sequence[Field], samples: Mapping[str, ColumnSample]) -> Field:
    """The field that says what a row is about or, failing that, best tells rows apart."""
    given = [f for f in fields if f.kind == "given" and samples[f.column].hint != "middle"]
    things = [f for f in fields if f.kind in ("product", "organisation", "text")]
    named = [f for f in things if samples[f.column].hint == "name"]
    # Products and their makers, or firms and their products. Other text may come before both.
    first = next((number for number, f in enumerate(things) if f.kind != "text"), 0)
    before = [f for f in things[:first] if _may_be_titles(samples[f.column])]
    things = before + [f for f in things if f.kind != "text"]
    most = max((samples[f.column].distinct for f in things), default=0)
    things.sort(key=lambda f: samples[f.column].distinct < tuning.AS_VARIED * most)
    if given and _are_firms_with_contacts(fields, given[0], samples):
        given = []
    surnames = [f for f in fields if f.kind == "surname"]
    births = [f for f in fields if surnames and f.kind == "date" and _is_birth(samples[f.column])]
    words = [f for f in fields if f.kind in ("text", "place") and not samples[f.column].hint]
    most = max((samples[f.column].distinct for f in words), default=0)
    varied = [f for f in words if samples[f.column].distinct > most / 3]
    varied.sort(key=lambda f: _names_people(samples[f.column]))  # a title before its authors
    stand_ins = sorted(
        fields, key=lambda f: (f.kind not in _STAND_INS, -samples[f.column].distinct)
    )
    return (given + named + things + births + surnames + varied + stand_ins)[0]


def _are_firms_with_contacts(
    fields: Sequence[Field], given: Field, samples: Mapping[str, ColumnSample]
) -> bool:
    """Whether a firm's name comes first, seldom repeats, and often has no person beside it."""
    return any(
        f.kind == "organisation"
        and f.fill > given.fill + tuning.OFTEN_ALONE
        and samples[f.column].distinct > tuning.AS_VARIED * len(samples[f.column].filled)
        for f in fields[: fields.index(given)]
    )


def _may_be_titles(column: ColumnSample) -> bool:
    return (
        not column.hint and column.mean_words < tuning.LONGEST_TITLES and not _names_people(column)
    )


def _names_people(column: ColumnSample) -> bool:
    """Whether most values hold a given name or an initial."""
    return column.share_with(given_names(), "bcdefghjklmnopqrtuvwxyz") > 0.5


def _is_birth(column: ColumnSample) -> bool:
    years = column.years
    return column.hint == "birth" or (bool(years) and years[len(years) // 2] < tuning.LATEST_BIRTHS)


def _role(field: Field, column: ColumnSample, subject: str) -> Role:
    people = subject in PERSONAL_NAMES
    is_personal = {
        "identifier": column.distinct > len(column.filled) / tuning.MOST_HOLDERS
        and not (people and _OF_A_GROUP.search(header_words(column.name))),
        "given": people and not field.is_part,  # a second full name is someone else's
        "date": people and _is_birth(column),
        # A year of birth; or of a film or a recurring column, which tells it from its namesakes.
        "year": people or subject == "text",
    }
    if is_personal.get(field.kind):
        return Role.PERSONAL
    role = KINDS[field.kind].role
    if column.hint == "house" and role != Role.CONTACT:
        return Role.ADDRESS
    return Role.OTHER if role == Role.AREA and column.hint == "birthplace" else role
