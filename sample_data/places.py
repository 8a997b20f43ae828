"""Invented towns, streets and phone numbers.

The map grows with the customer list, so that at any size many customers share a town and a few
share a street. A street decides its postcode, and a town its state and area code: columns that
depend on each other, as they do in life.
"""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from sample_data.vocabulary import Weighted, compose, skewed, split, words, zipf_weights

_ROWS_PER_TOWN = 250
_FEWEST_TOWNS = 30
_ROWS_PER_STREET = 8
_STREETS_PER_POSTCODE = 60
_APARTMENT_SHARE = 0.2


class Address(NamedTuple):
    street: str
    city: str
    state: str
    postcode: str
    area_code: int


@dataclass(frozen=True)
class _Town:
    name: str
    state: str
    area_code: int
    streets: list[tuple[str, str]]  # each with its postcode


class Map:
    """The places in which `rows` customers live."""

    def __init__(self, rng: Random, rows: int) -> None:
        self._rng = rng
        places = words("places")
        english = words("names")["surnames"]["families"][0]
        self._place_names = compose(english["starts"], english["endings"])
        self._street_names = skewed(split(places["streets"]) + self._place_names, head=8)
        self._street_types = skewed(split(places["street_types"]))
        self._states = skewed(list(enumerate(split(places["states"]))))
        self._town_prefixes = split(places["town_prefixes"])
        weights = zipf_weights(max(_FEWEST_TOWNS, rows // _ROWS_PER_TOWN), head=3)
        scale = rows / sum(weights)
        self._towns = Weighted([self._town(weight * scale) for weight in weights], weights)

    def address(self) -> Address:
        rng = self._rng
        town = self._towns.draw(rng)
        street, postcode = rng.choice(town.streets)
        street = f"{int(10 ** rng.uniform(0.7, 4))} {street}"
        if rng.random() < _APARTMENT_SHARE:
            street += f" Apartment {rng.randint(1, 24)}{rng.choice(('', '', 'A', 'B', 'C'))}"
        return Address(street, town.name, town.state, postcode, town.area_code)

    def phone(self, address: Address) -> str:
        return f"{address.area_code}{self._rng.randrange(2_000_000, 10_000_000)}"

    def _town(self, rows: float) -> _Town:
        rng = self._rng
        name = rng.choice(self._place_names)
        if rng.random() < 0.15:
            name = f"{rng.choice(self._town_prefixes)} {name}"
        number, state_and_range = self._states.draw(rng)
        state, postcode_range = state_and_range.split()
        # No North American area code has 9 in the middle, so these numbers ring nobody.
        tens, units = divmod(2 * number + rng.randrange(2), 10)
        area_code = (2 + tens) * 100 + 90 + units
        first = rng.randrange(1, 900)
        names = dict.fromkeys(self._street() for _ in range(5 + int(rows / _ROWS_PER_STREET)))
        streets = [
            (street, f"{postcode_range}{(first + i // _STREETS_PER_POSTCODE) % 1000:03}")
            for i, street in enumerate(names)
        ]
        return _Town(name, state, area_code, streets)

    def _street(self) -> str:
        rng = self._rng
        street = f"{self._street_names.draw(rng)} {self._street_types.draw(rng)}"
        if rng.random() < 0.1:
            return f"{rng.choice(('North', 'South', 'East', 'West'))} {street}"
        return street
