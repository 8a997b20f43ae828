"""The classes of pair that the model weighs against each other.

Left to itself, a mixture cannot tell a duplicate from a spouse: both agree on a lot. What tells
them apart is meaning, and it is put in here. Each account says, field by field, how far its pairs
may agree as duplicates do. Within those bounds everything is learned.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.levels import ONLY_APART
from fuzzydedup.dedup.scheme import Field, are_people

TIED = inf
"""The field agrees exactly as it does among duplicates."""
FREE = 1.0
UNRELATED = 0.0

_JUNIORS = 0.05  # of two who share something else, those who share a name too
_ONE_NAME_ONE_DOOR = 0.001  # the same, for anything but people
_REGIONAL = 0.3  # of namesakes, those in one area without an account of their own
_TWINS = 0.1  # of two who share something else, those who share a birth date or an identifier
_COINCIDENCE = 0.02  # of namesakes, those with the same phone or street
_SWITCHBOARD = 0.3  # of branches, those with the same phone or e-mail
_LEAST_FILL = 0.15  # a sparser field is blank in nearly every pair, so it anchors nothing
_TELLING_FILL = 0.4
_LOCATION = (Role.ADDRESS, Role.AREA)


class Account(NamedTuple):
    name: str
    bounds: tuple[float, ...]
    """For each field: TIED, or the largest share of pairs that may agree beyond chance."""
    anchors: tuple[int, ...] = ()
    """The fields on which all of its pairs agree."""
    is_match: bool = False
    has_alike_names: bool = False
    """Whether the bound on the name spares names that are merely alike, as those of branches."""


def accounts_for(fields: Sequence[Field]) -> list[Account]:
    """The matches, then chance, then the rivals."""
    same = Account("one entity", (TIED,) * len(fields), is_match=True)
    accounts = [same]
    if are_people(fields) and sum(field.role in _LOCATION for field in fields) > 1:
        # Other columns may go with the address, as a district does, or with the person.
        stays = [FREE if f.role == Role.OTHER and f.kind != "surname" else TIED for f in fields]
        moved = _with(stays, fields, _LOCATION, UNRELATED)
        accounts.append(Account("one person who moved", moved, is_match=True))
    accounts.append(Account("chance", (UNRELATED,) * len(fields)))
    return [*accounts, *_with_other_names(fields), *_with_one_name(fields)]


def _has(fields: Sequence[Field], *roles: Role) -> bool:
    """Whether enough rows have such a field for it to tell a rival from a match."""
    return any(field.role in roles and field.fill >= _TELLING_FILL for field in fields)


def _with(
    bounds: Sequence[float], fields: Sequence[Field], roles: Sequence[Role], bound: float
) -> tuple[float, ...]:
    return tuple(bound if f.role in roles else b for f, b in zip(fields, bounds, strict=True))


def _with_other_names(fields: Sequence[Field]) -> Iterator[Account]:
    """Households, colleagues, neighbours: they may share anything but what tells them apart."""
    people, has_address = are_people(fields), _has(fields, Role.ADDRESS)
    two = "two people" if people else "two entities"
    bounds = _with(
        [FREE] * len(fields), fields, [Role.NAME], _JUNIORS if people else _ONE_NAME_ONE_DOOR
    )
    if people:
        bounds = _with(bounds, fields, [Role.PERSONAL], _TWINS)
    if _has(fields, *_LOCATION):
        name = f"{two} at one address" if has_address else f"{two} in one area"
        yield Account(name, _with(bounds, fields, _LOCATION, TIED), has_alike_names=not has_address)
    for number, field in enumerate(fields):
        if bounds[number] < FREE or field.method in ONLY_APART or field.fill < _LEAST_FILL:
            continue
        name = f"{two} with the same {field.label}"
        if people or field.role == Role.ADDRESS:
            yield Account(name, bounds, (number,))
        else:  # branches have alike names, but then not the same address as well
            elsewhere = _with(bounds, fields, [Role.ADDRESS], _COINCIDENCE)
            yield Account(name, elsewhere, (number,), has_alike_names=True)


def _with_one_name(fields: Sequence[Field]) -> Iterator[Account]:
    """Namesakes and branches: they may share anything but where they are and how to reach them."""
    people, has_address = are_people(fields), _has(fields, Role.ADDRESS)
    bounds = _with([_COINCIDENCE] * len(fields), fields, [Role.OTHER], FREE)
    if has_address:
        bounds = _with(bounds, fields, [Role.AREA], _REGIONAL)
    if not people:
        bounds = _with(bounds, fields, [Role.CONTACT], _SWITCHBOARD)
    anchors = [number for number, field in enumerate(fields) if field.role == Role.NAME]
    kinds = [field.kind for field in fields]
    if people and kinds[anchors[0]] == "given" and "surname" in kinds:
        surname = kinds.index("surname")
        other_surname = (*bounds[:surname], _COINCIDENCE, *bounds[surname + 1 :])
        yield Account("two people with the same given name", other_surname, tuple(anchors))
        anchors.append(surname)
    if not _has(fields, Role.PERSONAL, Role.CONTACT, *_LOCATION):
        return
    name = "namesakes" if people else "branches or namesakes"
    yield Account(name, bounds, tuple(anchors))
    if _has(fields, Role.AREA) and _has(fields, Role.ADDRESS, Role.CONTACT, Role.PERSONAL):
        yield Account(
            f"{name} in one area", _with(bounds, fields, [Role.AREA], TIED), tuple(anchors)
        )
