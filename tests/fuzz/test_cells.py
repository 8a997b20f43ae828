"""Damaged names, dates and numbers, through dedup's parsers and on into its kernels."""

import fuzzydedup as fd
from tests.fuzz.inputs import ODD, mutated, rounds, text
from tests.helpers import read_csv

PIECES = [*ODD, *"a1 ,.-/@+()#", "Mr ", " Jr", "x" * 64, "ab " * 90, "9" * 300, "é" * 700]


def sizes(rows):
    clusters = list(fd.dedup(rows, id="id").all())
    ids = [member.id for cluster in clusters for member in cluster.members]
    assert sorted(ids) == sorted(row["id"] for row in rows)
    return sorted(cluster.size for cluster in clusters)


def test_damaged_records_get_the_same_clusters_in_any_order(rng, samples):
    tables = [read_csv(samples / name) for name in ("customers.csv", "products.csv")]

    def damaged(cell):
        return rng.choice([cell, cell, mutated(rng, cell, PIECES), text(rng, PIECES, 3)])

    for _ in rounds(4):
        sound = rng.sample(rng.choice(tables), rng.choice([1, 5, 40]))
        names = rng.sample(list(sound[0])[1:], rng.randint(1, len(sound[0]) - 1))
        rows = [{name: damaged(row[name]) for name in names} for row in sound * 3]
        rows = [{"id": f"r{number}", **row} for number, row in enumerate(rows)]
        assert sizes(rows) == sizes(rng.sample(rows, len(rows))), rows
