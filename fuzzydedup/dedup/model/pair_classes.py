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
from fuzzydedup.dedup.kinds.kind import TELLING, Role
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
    is_named_alike: bool = False
    """Whether their names are expected to have a word in common, and each a word of its own."""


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
    rivals = [*_with_other_names(fields), *_with_one_name(fields), *_siblings(fields)]
    return [*classes, *(_with_own_numbers(rival, fields) for rival in rivals)]


def _with_own_numbers(rival: PairClass, fields: Sequence[Field]) -> PairClass:
    pairs = zip(fields, rival.bounds, strict=True)
    return rival._replace(
        bounds=tuple(tuning.SHARED_UNIQUE if f.kind == "unique" else bound for f, bound in pairs)
    )


def _siblings(fields: Sequence[Field]) -> Iterator[PairClass]:
    """Variants of a product, sister companies: they may share all but a number of their own."""
    if are_people(fields):
        return
    if any(field.kind == "unique" for field in fields):
        yield PairClass("two of a range, each with its own number", (FREE,) * len(fields))
    phones = [f for f in fields if f.kind == "phone" and f.fill >= tuning.TELLING_FILL]
    if phones and phones[0].determiner < 0 and _has(fields, Role.ADDRESS):
        bounds = [tuning.COINCIDENCE if f.kind == "phone" else FREE for f in fields]
        at_one = _with(bounds, fields, _LOCATION, TIED)
        named = _with(at_one, fields, [Role.NAME], tuning.ONE_NAME_ONE_DOOR)
        yield PairClass("two of one group, at one address", named, is_named_alike=True)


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
        is_own = bounds[number] < FREE or field.kind == "unique"
        if is_own or field.method in ONLY_APART or field.fill < tuning.LEAST_FILL:
            continue
        name = f"{two} with the same {field.label}"
        if people or field.role == Role.ADDRESS:
            yield PairClass(name, bounds, (number,))
        else:  # branches have alike names, but then not the same address as well
            elsewhere = _with(bounds, fields, [Role.ADDRESS], tuning.COINCIDENCE)
            if field.role == Role.AREA and any(f.kind == "street" for f in fields):
                pairs = zip(fields, elsewhere, strict=True)  # though they may be next door
                elsewhere = tuple(FREE if f.kind == "coordinates" else b for f, b in pairs)
            are_alike = has_address or field.role != Role.CONTACT
            yield PairClass(name, elsewhere, (number,), has_alike_names=are_alike)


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
        other_surname = _with(other_surname, fields, [Role.AREA], tuning.REGIONAL)
        yield PairClass("two people with the same given name", other_surname, tuple(anchors))
        anchors.append(surname)
    if not _has(fields, Role.PERSONAL, Role.CONTACT, *_LOCATION):
        return
    name = "namesakes" if people else "branches or namesakes"
    yield PairClass(name, bounds, tuple(anchors))
    if _has(fields, Role.AREA) and _has(fields, *TELLING):
        yield PairClass(
            f"{name} in one area", _with(bounds, fields, [Role.AREA], TIED), tuple(anchors)
        )
