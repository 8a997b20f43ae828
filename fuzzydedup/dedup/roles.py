"""What each field says about who is who, given what the rows are about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fuzzydedup.dedup.guess import Look
from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.scheme import PERSONAL_NAMES, Field

WELL_FILLED = 0.5
_STAND_INS = ("identifier", "email", "phone")  # the best substitutes for a name
_MOST_HOLDERS = 10  # a code that is on more rows than this, on average, is that of a group
_LATEST_BIRTHS = 2005  # dates that are mostly later are more likely those of orders or visits


def with_roles(fields: Sequence[Field], looks: Mapping[str, Look]) -> list[Field]:
    """The same fields, each with its role and its fill."""
    fields = [replace(field, fill=looks[field.column].fill) for field in fields]
    name = _naming_field([field for field in fields if field.fill >= WELL_FILLED] or fields, looks)
    return [
        replace(
            field, role=Role.NAME if field is name else _role(field, looks[field.column], name.kind)
        )
        for field in fields
    ]


def _naming_field(fields: list[Field], looks: Mapping[str, Look]) -> Field:
    """The field that says what a row is about or, failing that, best tells rows apart."""
    given = [f for f in fields if f.kind == "given" and looks[f.column].hint != "middle"]
    named = [
        f for f in fields if f.kind in ("organisation", "text") and looks[f.column].hint == "name"
    ]
    companies = [f for f in fields if f.kind == "organisation"]
    surnames = [f for f in fields if f.kind == "surname"]
    births = [f for f in fields if surnames and f.kind == "date" and _is_birth(looks[f.column])]
    words = [f for f in fields if f.kind in ("text", "place") and not looks[f.column].hint]
    most = max((looks[f.column].distinct for f in words), default=0)
    varied = [f for f in words if looks[f.column].distinct > most / 3]
    varied.sort(key=lambda f: looks[f.column].share_of_people > 0.5)  # a title before its authors
    stand_ins = sorted(fields, key=lambda f: (f.kind not in _STAND_INS, -looks[f.column].distinct))
    return (given + named + companies + births + surnames + varied + stand_ins)[0]


def _is_birth(look: Look) -> bool:
    years = look.years
    return look.hint == "birth" or (bool(years) and years[len(years) // 2] < _LATEST_BIRTHS)


def _role(field: Field, look: Look, subject: str) -> Role:
    people = subject in PERSONAL_NAMES
    is_personal = {
        "identifier": look.distinct > len(look.filled) / _MOST_HOLDERS,
        "given": people,
        "date": people and _is_birth(look),
        # A year of birth; or of a film or a recurring column, which tells it from its namesakes.
        "number": (people and look.hint == "age")
        or ((people or subject == "text") and look.is_years),
    }
    if is_personal.get(field.kind):
        return Role.PERSONAL
    if field.kind in ("email", "phone"):
        return Role.CONTACT
    if field.kind == "street" or look.hint == "house":
        return Role.ADDRESS
    if field.kind in ("postcode", "place") and look.hint != "birthplace":
        return Role.AREA
    return Role.OTHER
