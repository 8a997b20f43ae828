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


class Account(NamedTuple):
    name: str
    bounds: tuple[float, ...]
    """For each field: TIED, or the largest share of pairs that may agree beyond chance."""
    anchor: int = -1
    """A field on which all of its pairs agree."""
    is_match: bool = False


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

    others = "two people" if people else "two entities"
    apart = tuple(_bound_for_others(field, people) for field in fields)
    if any(located):
        bounds = tuple(TIED if stays else b for stays, b in zip(located, apart, strict=True))
        accounts.append(Account(f"{others} at one address", bounds))
    for number, field in enumerate(fields):
        if field.role == Role.NAME and roles - {Role.NAME, Role.OTHER}:
            bounds = tuple(_bound_for_namesakes(f, people, Role.ADDRESS in roles) for f in fields)
            accounts.append(
                Account("namesakes" if people else "branches or namesakes", bounds, number)
            )
        elif apart[number] == FREE and field.method != Method.SUFFIX:
            accounts.append(Account(f"{others} with the same {field.label}", apart, number))
    return accounts


def _bound_for_others(field: Field, people: bool) -> float:
    if field.role == Role.NAME:
        return _JUNIORS
    return _TWINS if field.role == Role.PERSONAL and people else FREE


def _bound_for_namesakes(field: Field, people: bool, has_address: bool) -> float:
    if field.role == Role.OTHER or (field.role == Role.AREA and has_address):
        return FREE
    return _SWITCHBOARD if field.role == Role.CONTACT and not people else _COINCIDENCE
