"""A customer list in which some people signed up more than once, and the truth about who is who."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

from sample_data.entry import GAP_RATES, Cells, draw_gaps, type_in
from sample_data.labelled import write_labelled
from sample_data.people import Person, Population
from sample_data.vocabulary import weighted

CUSTOMER_COLUMNS = (
    "id",
    "first_name",
    "last_name",
    "email",
    "phone",
    "street",
    "city",
    "state",
    "postcode",
    "birth_date",
    "signed_up",
)

_ROWS_PER_PERSON = weighted({1: 84, 2: 12, 3: 2.8, 4: 0.8, 5: 0.3, 7: 0.1})
_SLIPS_AT_FIRST = weighted({0: 88, 1: 12})
_SLIPS_LATER = weighted({0: 15, 1: 45, 2: 30, 3: 10})
_OPENING_DAY = datetime(2016, 1, 1)
_SECONDS_OPEN = 10 * 365 * 24 * 3600


def make_customers(
    rows: int = 1000, *, seed: int = 0, duplicates: bool = True
) -> tuple[list[list[str]], list[int]]:
    """Rows under CUSTOMER_COLUMNS in order of sign-up, and the number of each row's person."""
    rng = Random(seed)
    population = Population(rng, rows)
    entries: list[tuple[int, int, list[str]]] = []
    while len(entries) < rows:
        for person in population.household():
            count = _ROWS_PER_PERSON.draw(rng) if duplicates else 1
            times = sorted(rng.randrange(_SECONDS_OPEN) for _ in range(count))
            key = len(entries)
            for time, cells in zip(times, _sign_ups(rng, population, person), strict=False):
                entries.append((time, key, list(cells.values())))
    del entries[rows:]
    entries.sort(key=lambda entry: entry[0])

    people: dict[int, int] = {}
    for number, (time, key, row) in enumerate(entries, start=1):
        row[:] = [str(number), *row, str(_OPENING_DAY + timedelta(seconds=time))]
        people.setdefault(key, len(people) + 1)
    return [row for _, _, row in entries], [people[key] for _, key, _ in entries]


def write_customers(
    path: Path, rows: int = 1000, *, seed: int = 0, duplicates: bool = True
) -> Path:
    """Write NAME.csv and, beside it, NAME_truth.csv, whose path is returned."""
    table = make_customers(rows, seed=seed, duplicates=duplicates)
    return write_labelled(path, CUSTOMER_COLUMNS, table)


def _sign_ups(rng: Random, population: Population, person: Person) -> Iterator[Cells]:
    """One person's rows. Each later one has more than a name in common with the first."""
    while len(first_gaps := draw_gaps(rng)) == len(GAP_RATES):
        pass
    yield type_in(rng, person, gaps=first_gaps, slips=_SLIPS_AT_FIRST.draw(rng))
    while True:
        later, gaps = population.later(person), draw_gaps(rng)
        if _unchanged(person, later).difference(first_gaps, gaps):
            yield type_in(rng, later, gaps=gaps, slips=_SLIPS_LATER.draw(rng))


def _unchanged(before: Person, after: Person) -> set[str]:
    same = {
        "email": before.email == after.email,
        "phone": before.phone == after.phone,
        "street": before.address == after.address,
        "birth_date": before.born == after.born,
    }
    return {column for column, is_same in same.items() if is_same}
