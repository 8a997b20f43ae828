"""The classes of pair that the model weighs against each other.

Left to itself, a mixture cannot tell a duplicate from a spouse: both agree on a lot. What tells
them apart is meaning, and it is put in here. Each account says, field by field, how far its pairs
may agree as duplicates do. Within those bounds everything is learned.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from fuzzydedup.dedup.kinds import Role
from fuzzydedup.dedup.levels import Method
from fuzzydedup.dedup.scheme import Field, are_people

TIED = inf
"""The field agrees exactly as it does among duplicates."""
FREE = 1.0
UNRELATED = 0.0

_JUNIORS = 0.05  # of two who share something else, those who share a name too
_TWINS = 0.1
_COINCIDENCE = 0.02  # of namesakes, those with the same phone or street
_SWITCHBOARD = 0.3  # of branches, those with the same phone or e-mail
_LEAST_FILL = 0.15  # a sparser field is blank in nearly every pair, so it anchors nothing


class Account(NamedTuple):
    name: str
    bounds: tuple[float, ...]
    """For each field: TIED, or the largest share of pairs that may agree beyond chance."""
    anchor: int = -1
    """A field on which all of its pairs agree."""
    is_match: bool = False
    has_alike_names: bool = False
    """Whether the bound on the name spares names that are merely alike."""


def accounts_for(fields: Sequence[Field]) -> list[Account]:
    """The matches, then chance, then the rivals."""
    people = are_people(fields)
    roles = {field.role for field in fields}
    located = [field.role in (Role.ADDRESS, Role.AREA) for field in fields]
    accounts = [Account("one entity", (TIED,) * len(fields), is_match=True)]
    if people and sum(located) > 1:
        bounds = tuple(UNRELATED if moves else TIED for moves in located)
        accounts.append(Account("one person who moved", bounds, is_match=True))
    accounts.append(Account("chance", (UNRELATED,) * len(fields)))
    if Role.NAME not in roles:
        return accounts

    return accounts + _rivals(fields, people)


def _rivals(fields: Sequence[Field], people: bool) -> list[Account]:
    roles = {field.role for field in fields}
    has_address = Role.ADDRESS in roles
    others = "two people" if people else "two entities"
    unlike = tuple(_bound_for_others(field, people) for field in fields)
    elsewhere = tuple(_bound_for_namesakes(field, people, has_address) for field in fields)
    # Branches have alike names, but then not the same address as well.
    branches = tuple(_COINCIDENCE if f.role == Role.ADDRESS else b for f, b in zip(fields, unlike))
    rivals = []
    if roles & {Role.ADDRESS, Role.AREA}:
        located = (field.role in (Role.ADDRESS, Role.AREA) for field in fields)
        bounds = tuple(TIED if stays else b for stays, b in zip(located, unlike, strict=True))
        rivals.append(Account(f"{others} at one address", bounds, has_alike_names=not has_address))
    for number, field in enumerate(fields):
        if field.role == Role.NAME and roles - {Role.NAME, Role.OTHER}:
            rivals.append(
                Account("namesakes" if people else "branches or namesakes", elsewhere, number)
            )
            if has_address and Role.AREA in roles:
                nearby = tuple(
                    TIED if f.role == Role.AREA else b
                    for f, b in zip(fields, elsewhere, strict=True)
                )
                rivals.append(Account(f"{rivals[-1].name} in one area", nearby, number))
        elif unlike[number] == FREE and field.method != Method.SUFFIX and field.fill >= _LEAST_FILL:
            is_near = people or field.role == Role.ADDRESS
            name = f"{others} with the same {field.label}"
            rivals.append(
                Account(name, unlike if is_near else branches, number, has_alike_names=not is_near)
            )
    return rivals


def _bound_for_others(field: Field, people: bool) -> float:
    if field.role == Role.NAME:
        return _JUNIORS
    return _TWINS if field.role == Role.PERSONAL and people else FREE


def _bound_for_namesakes(field: Field, people: bool, has_address: bool) -> float:
    if field.role == Role.OTHER or (field.role == Role.AREA and has_address):
        return FREE
    return _SWITCHBOARD if field.role == Role.CONTACT and not people else _COINCIDENCE
