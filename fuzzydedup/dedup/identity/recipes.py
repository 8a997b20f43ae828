"""The sets of columns that identify someone together, such as a name and a phone.

A town or a birth date is never one alone, since anyone could try all the likely ones.
"""

from collections.abc import Sequence
from itertools import product

from fuzzydedup.dedup.identity.traits import Part, Trait

_DAY_BITS = 10  # more than a year, a sex or a middle name has


def recipes_for(traits: Sequence[Trait]) -> list[Sequence[int]]:
    """The ways to know a row of this table. The last two are its name and all that it says."""

    def having(*parts: Part) -> list[int]:
        return [column for column, trait in enumerate(traits) if trait.part in parts]

    name, places = having(Part.NAME, Part.SURNAME), having(Part.CONTACT, Part.STREET)
    births = [column for column in having(Part.PERSONAL) if traits[column].bits > _DAY_BITS]
    return [
        *([column] for column in having(Part.EMAIL, Part.NUMBER)),
        *([*name, column] for column in (*places, *births) if name),
        *product(births, places),
        name,
        [column for column, trait in enumerate(traits) if trait.part != Part.FILLER],
    ]
