"""Rows on which the hard rules are tested."""

import random
from collections import defaultdict

from tests.clustered import customers

RULES = {"apart": ["tenant"], "together": ["vat"], "ignore": ["tenant", "vat"]}


def scattered(seed, count=600):
    """Customers, some of them twice, with tenants and numbers dealt at random."""
    rng, rows = random.Random(seed), customers(count)[0]
    rows += [row | {"id": f"c{n}"} for n, row in enumerate(rng.choices(rows, k=60))]
    numbers = [f"GB{rng.randrange(10**8, 10**9)}" for _ in range(40)]
    return [
        row | {"tenant": rng.choice(["a", "b", "b", ""]), "vat": rng.choice(numbers + [""] * 200)}
        for row in rows
    ]


def check(rows, labels):
    tenants, clusters = defaultdict(set), defaultdict(set)
    for row, label in zip(rows, labels, strict=True):
        tenants[label].update(row["tenant"].split())
        if row["vat"] and row["tenant"]:
            clusters[row["vat"], row["tenant"]].add(label)
    assert max(map(len, tenants.values())) == max(map(len, clusters.values())) == 1
