"""The classes of pair that the model weighs against each other.

Left to itself, a mixture cannot tell a duplicate from a spouse: both agree on a lot. What tells
them apart is meaning, and it is put in here. Each class says, field by field, how far its pairs
may agree as duplicates do. Within those bounds everything is learned.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import Field, are_people
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import ONLY_APART

TIED = inf
"""The field agrees exactly as it does among duplicates."""
FREE = 1.0
UNRELATED = 0.0

_LOCATION = (Role.ADDRESS, Role.AREA)


class PairClass(NamedTuple):
    name: str
    bounds: tuple[float, ...]
    """For each field: TIED, or the largest share of pairs that may agree beyond chance."""
    anchors: tuple[int, ...] = ()
    """The fields on which all of its pairs agree."""
    is_match: bool = False
    has_alike_names: bool = False
    """Whether the bound on the name spares names that are merely alike, as those of branches."""


def pair_classes(fields: Sequence[Field]) -> list[PairClass]:
    """The matches, then chance, then the rivals."""
    same = PairClass("one entity", (TIED,) * len(fields), is_match=True)
    classes = [same]
    if are_people(fields) and sum(field.role in _LOCATION for field in fields) > 1:
        # Other columns may go with the address, as a district does, or with the person.
        stays = [FREE if f.role == Role.OTHER and f.kind != "surname" else TIED for f in fields]
        moved = _with(stays, fields, _LOCATION, UNRELATED)
        classes.append(PairClass("one person who moved", moved, is_match=True))
    classes.append(PairClass("chance", (UNRELATED,) * len(fields)))
    return [*classes, *_with_other_names(fields), *_with_one_name(fields)]


def _has(fields: Sequence[Field], *roles: Role) -> bool:
    """Whether enough rows have such a field for it to tell a rival from a match."""
    return any(field.role in roles and field.fill >= tuning.TELLING_FILL for field in fields)


def _with(
    bounds: Sequence[float], fields: Sequence[Field], roles: Sequence[Role], bound: float
) -> tuple[float, ...]:
    return tuple(bound if f.role in roles else b for f, b in zip(fields, bounds, strict=True))


def _with_other_names(fields: Sequence[Field]) -> Iterator[PairClass]:
    """Households, colleagues, neighbours: they may share anything but what tells them apart."""
    people, has_address = are_people(fields), _has(fields, Role.ADDRESS)
    two = "two people" if people else "two entities"
    bounds = _with(
        [FREE] * len(fields),
        fields,
        [Role.NAME],
        tuning.JUNIORS if people else tuning.ONE_NAME_ONE_DOOR,
    )
    if people:
        bounds = _with(bounds, fields, [Role.PERSONAL], tuning.TWINS)
    if _has(fields, *_LOCATION):
        name = f"{two} at one address" if has_address else f"{two} in one area"
        yield PairClass(
            name, _with(bounds, fields, _LOCATION, TIED), has_alike_names=not has_address
        )
    for number, field in enumerate(fields):
        if bounds[number] < FREE or field.method in ONLY_APART or field.fill < tuning.LEAST_FILL:
            continue
        name = f"{two} with the same {field.label}"
        if people or field.role == Role.ADDRESS:
            yield PairClass(name, bounds, (number,))
        else:  # branches have alike names, but then not the same address as well
            elsewhere = _with(bounds, fields, [Role.ADDRESS], tuning.COINCIDENCE)
            yield PairClass(name, elsewhere, (number,), has_alike_names=True)


def _with_one_name(fields: Sequence[Field]) -> Iterator[PairClass]:
    """Namesakes and branches: they may share anything but where they are and how to reach them."""
    people, has_address = are_people(fields), _has(fields, Role.ADDRESS)
    bounds = _with([tuning.COINCIDENCE] * len(fields), fields, [Role.OTHER], FREE)
    if has_address:
        bounds = _with(bounds, fields, [Role.AREA], tuning.REGIONAL)
    if not people:
        bounds = _with(bounds, fields, [Role.CONTACT], tuning.SWITCHBOARD)
    anchors = [number for number, field in enumerate(fields) if field.role == Role.NAME]
    kinds = [field.kind for field in fields]
    if people and kinds[anchors[0]] == "given" and "surname" in kinds:
        surname = kinds.index("surname")
        other_surname = (*bounds[:surname], tuning.COINCIDENCE, *bounds[surname + 1 :])
        yield PairClass("two people with the same given name", other_surname, tuple(anchors))
        anchors.append(surname)
    if not _has(fields, Role.PERSONAL, Role.CONTACT, *_LOCATION):
        return
    name = "namesakes" if people else "branches or namesakes"
    yield PairClass(name, bounds, tuple(anchors))
    if _has(fields, Role.AREA) and _has(fields, Role.ADDRESS, Role.CONTACT, Role.PERSONAL):
        yield PairClass(
            f"{name} in one area", _with(bounds, fields, [Role.AREA], TIED), tuple(anchors)
        )
