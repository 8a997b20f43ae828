"""The sets of columns that identify someone together, such as a name and a phone.

A town or a birth date is never one alone, since anyone could try all the likely ones.
"""

from collections.abc import Sequence
from itertools import product

from fuzzydedup.dedup.identity.traits import Part, Trait

_DAY_BITS = 10  # a date or a firm has more; a year, a middle name or a job less


def recipes_for(traits: Sequence[Trait], serials: Sequence[int]) -> list[Sequence[int]]:
    """The ways to know a row of this table. The last three are its name and serial number, its
    name, and all that it says. A serial number may be another person's next week, so it counts
    only beside a name.
    """

    def having(*parts: Part) -> list[int]:
        return [
            column
            for column, trait in enumerate(traits)
            if trait.part in parts and column not in serials
        ]

    name, places = having(Part.NAME, Part.SURNAME), having(Part.CONTACT, Part.STREET)
    births = [column for column in having(Part.PERSONAL) if traits[column].bits > _DAY_BITS]
    firms = [column for column in having(Part.OTHER) if traits[column].bits > _DAY_BITS]
    return [
        *([column] for column in having(Part.EMAIL, Part.NUMBER)),
        *([*name, column] for column in (*places, *births, *firms) if name),
        *product(births, places),
        [*name, *serials[:1]] if name and serials else [],
        name,
        having(*set(Part) - {Part.FILLER}),
    ]
