"""Units of measure: how each is written, and which convert into which."""

from typing import NamedTuple


class Unit(NamedTuple):
    spellings: tuple[str, ...]
    family: str
    size: int
    """In the family's smallest unit."""


_FAMILIES = (
    "1 ml milliliter millilitre cc мл; 10 cl centiliter centilitre; 100 dl deciliter;"
    " 1000 l liter litre ltr lt litro л литр",
    "1 mg milligram мг; 1000 g gram gramm gramme gr г гр; 1000000 kg kilogram kilo кг",
    "1 mm millimeter millimetre мм; 10 cm centimeter centimetre см; 1000 m meter metre mtr metro м",
    "1 in inch inches zoll pouce pulgada; 12 ft foot feet; 36 yd yard",
    "1 oz ounce; 16 lb pound",
    "1 pt pint; 2 qt quart; 8 gal gallon",
    "1 mb megabyte; 1000 gb gigabyte gig гб; 1000000 tb terabyte тб",
    "1 w watt вт; 1000 kw kilowatt квт",
    "1 v volt",
    "1 a amp ampere",
    "1 mah",
    "1 hp horsepower",
    "1 ga gauge",
    "1 pk pack ct count pc piece",
)


def _units() -> dict[str, Unit]:
    units: dict[str, Unit] = {}
    for family in _FAMILIES:
        for size, *names in map(str.split, family.split(";")):
            plurals = [f"{name}s" for name in names if len(name) > 2 or name in ("lb", "pc", "oz")]
            unit = Unit((*names, *filter(str.isascii, plurals)), family, int(size))
            units |= dict.fromkeys(unit.spellings, unit)
    return units


UNITS = _units()
"""By each of its spellings."""

FAMILIES = {
    family: list(dict.fromkeys(unit for unit in UNITS.values() if unit.family == family))
    for family in _FAMILIES
}
