"""What the tests of saved clusters share."""

from functools import cache

from fuzzydedup.dedup.evaluate import evaluate
from sample_data import CUSTOMER_COLUMNS, make_customers


@cache
def _customers(count):
    return make_customers(count, seed=3)


def customers(count):
    """Customers as dicts, in order of sign-up, and each id's person."""
    rows, people = _customers(count)
    records = [dict(zip(CUSTOMER_COLUMNS, row, strict=True)) for row in rows]
    return records, {record["id"]: person for record, person in zip(records, people, strict=True)}


def person(id, **changes):
    """A record that is like none of the customers."""
    return {
        "id": id,
        "first_name": "Ottoline",
        "last_name": "Quackenbush",
        "email": "ottoline.quackenbush@example.org",
        "phone": "415-555-0142",
        "street": "77 Zinnia Causeway",
        "city": "Yarrowby",
        "state": "VT",
        "postcode": "05777",
        "birth_date": "1931-03-09",
        "signed_up": "2026-02-01 10:00:00",
    } | changes


def stranger(id):
    """A record that is like neither the customers nor `person`."""
    return person(
        id,
        first_name="Barnaby",
        last_name="Wojciechowski",
        email="bwoj1999@example.net",
        phone="907-333-8761",
        street="5120 Kestrel Spur",
        city="Ixworth",
        state="AK",
        postcode="99901",
        birth_date="2003-11-27",
    )


def cluster_ids(clusters):
    return {m.id: cluster.cluster_id for cluster in clusters.all() for m in cluster.members}


def confidences(clusters):
    return {m.id: m.confidence for cluster in clusters.all() for m in cluster.members}


def f1(found, truth):
    """Pairwise F1 of two mappings from ids to labels."""
    return evaluate(list(found.values()), [truth[id] for id in found]).pairwise.f1
