"""What each field says about who is who, given what the rows are about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import PERSONAL_NAMES, Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.kinds.people import given_names
from fuzzydedup.dedup.kinds.sample import ColumnSample

_STAND_INS = ("identifier", "email", "phone")  # the best substitutes for a name


def with_roles(fields: Sequence[Field], samples: Mapping[str, ColumnSample]) -> list[Field]:
    """The same fields, each with its role and its fill."""
    fields = [replace(field, fill=samples[field.column].fill) for field in fields]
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


def _naming_field(fields: list[Field], samples: Mapping[str, ColumnSample]) -> Field:
    """The field that says what a row is about or, failing that, best tells rows apart."""
    given = [f for f in fields if f.kind == "given" and samples[f.column].hint != "middle"]
    named = [
        f for f in fields if f.kind in ("organisation", "text") and samples[f.column].hint == "name"
    ]
    companies = [f for f in fields if f.kind == "organisation"]
    surnames = [f for f in fields if f.kind == "surname"]
    births = [f for f in fields if surnames and f.kind == "date" and _is_birth(samples[f.column])]
    words = [f for f in fields if f.kind in ("text", "place") and not samples[f.column].hint]
    most = max((samples[f.column].distinct for f in words), default=0)
    varied = [f for f in words if samples[f.column].distinct > most / 3]
    varied.sort(key=lambda f: _names_people(samples[f.column]))  # a title before its authors
    stand_ins = sorted(
        fields, key=lambda f: (f.kind not in _STAND_INS, -samples[f.column].distinct)
    )
    return (given + named + companies + births + surnames + varied + stand_ins)[0]


def _names_people(column: ColumnSample) -> bool:
    """Whether most values hold a given name or an initial."""
    return column.share_with(given_names(), "bcdefghjklmnopqrtuvwxyz") > 0.5


def _is_birth(column: ColumnSample) -> bool:
    years = column.years
    return column.hint == "birth" or (bool(years) and years[len(years) // 2] < tuning.LATEST_BIRTHS)


def _role(field: Field, column: ColumnSample, subject: str) -> Role:
    people = subject in PERSONAL_NAMES
    is_personal = {
        "identifier": column.distinct > len(column.filled) / tuning.MOST_HOLDERS,
        "given": people,
        "date": people and _is_birth(column),
        # A year of birth; or of a film or a recurring column, which tells it from its namesakes.
        "number": (people and column.hint == "age")
        or ((people or subject == "text") and column.is_years),
    }
    if is_personal.get(field.kind):
        return Role.PERSONAL
    role = KINDS[field.kind].role
    if column.hint == "house" and role != Role.CONTACT:
        return Role.ADDRESS
    return Role.OTHER if role == Role.AREA and column.hint == "birthplace" else role
