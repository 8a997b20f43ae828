"""The partitioned engine's steps, run on lists. These need neither pyspark nor Java."""

import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzydedup
from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.spark.partitions import Partitions, Routed
from fuzzydedup.spark.stages import candidates, clusters, records
from fuzzydedup.spark.stages import components as spread_components
from sample_data import (
    COMPANY_COLUMNS,
    CONTACT_COLUMNS,
    CUSTOMER_COLUMNS,
    make_companies,
    make_contacts,
    make_customers,
)
from tests.spark.agreement import agreement, local_labels, read_rows
from tests.spark.in_process import ListRDD, resolve

NAMES = list(CUSTOMER_COLUMNS[1:])


@pytest.fixture(scope="module")
def customers(samples):
    return [row[1:] for row in read_rows(samples / "customers.csv")[1]]


def on_one_machine(names, rows, **options):
    """Each row's (cluster_id, size, confidence)."""
    found = fuzzydedup.dedup([dict(zip(names, row, strict=True)) for row in rows], **options)
    by_id = {m.id: (c.cluster_id, c.size, m.confidence) for c in found.all() for m in c.members}
    return [by_id[str(number + 1)] for number in range(len(rows))]


def f1(ours, theirs):
    return agreement(*({n: row[0] for n, row in enumerate(rows)} for rows in (ours, theirs)))


@pytest.mark.parametrize("options", [{}, {"threshold": 0.99, "ignore": ["email"]}])
def test_clusters_and_confidences_are_those_of_one_machine(customers, options):
    rows = customers + customers[:40] + [[""] * len(NAMES)] * 3
    ours, theirs = resolve(NAMES, rows, **options)[0], on_one_machine(NAMES, rows, **options)
    assert f1(ours, theirs) == 1
    assert [row[1] for row in ours] == [row[1] for row in theirs]
    assert [row[2] for row in ours] == pytest.approx([row[2] for row in theirs], abs=0.01)


@pytest.mark.parametrize(
    ("header", "make", "width"),
    [(CONTACT_COLUMNS, make_contacts, None), (COMPANY_COLUMNS, make_companies, 2)],
    ids=["attributes of several columns", "whole rows"],
)
def test_other_kinds_of_list_get_the_model_of_one_machine(header, make, width):
    names, rows = list(header[1:width]), [row[1:width] for row in make(1500, seed=6)[0]]
    ours, theirs = resolve(names, rows)[0], on_one_machine(names, rows)
    assert f1(ours, theirs) == 1
    assert [row[2] for row in ours] == pytest.approx([row[2] for row in theirs], abs=0.01)


def test_large_clusters_are_widened_as_on_one_machine(customers, monkeypatch):
    """Each spelling of a person has so many rows that their nearest are all their own."""
    rows = list(customers)
    phone, surname, street = map(NAMES.index, ("phone", "last_name", "street"))
    for _, *person in make_customers(4, seed=5, duplicates=False)[0]:
        for slip in "xy":
            for number in range(25):
                rows.append(list(person))
                rows[-1][surname] += slip
                rows[-1][street] += slip
                rows[-1][phone] = f"415 55{ord(slip) % 10} 01{number:02}"
    expected = on_one_machine(NAMES, rows)
    assert f1(resolve(NAMES, rows)[0], expected) == 1
    monkeypatch.setattr(clusters, "MOST_WIDENINGS", 0)
    assert f1(resolve(NAMES, rows)[0], expected) < 0.98


def test_neither_order_nor_partitioning_changes_a_result(customers):
    order = random.Random(1).sample(range(len(customers)), len(customers))
    plain = resolve(NAMES, customers, cores=1)[0]
    assert resolve(NAMES, [customers[at] for at in order], cores=4)[0] == [plain[a] for a in order]


def test_clusters_are_numbered_from_one_and_singles_after_them(customers):
    rows, found = resolve(NAMES, customers + [["Ann"] + [""] * (len(NAMES) - 1)] * 3)
    sizes = Counter(row[0] for row in rows)
    assert sorted(sizes) == list(range(1, found.labels.clusters + found.labels.singles + 1))
    assert all(sizes[id] == size for id, size, _ in rows)
    assert all((size > 1) == (id <= found.labels.clusters) for id, size in sizes.items())


@pytest.mark.parametrize("copies", [1, 2, 600])
def test_a_table_of_one_record(customers, copies):
    rows = customers[:1] * copies
    fields = {"first_name": "given", "last_name": "surname", "email": "email"}
    assert resolve(NAMES, rows, fields=fields)[0] == on_one_machine(NAMES, rows, fields=fields)


def test_the_warnings_are_those_of_one_machine():
    names = ["country", "colour", "remark"]
    rows = [[f"land {n % 2}", "", f"{n} " + "long " * 60] for n in range(2)]
    rows += [["Peru", f"shade {n}", ""] for n in range(20)] + [["Peru", "", ""]]
    rows += [["Peru", "", f"word{n}"] for n in range(500)]
    fields = dict.fromkeys(names, "text")
    records = [dict(zip(names, row, strict=True)) for row in rows]
    notes = resolve(names, rows, fields=fields)[1].notes
    assert notes == fuzzydedup.dedup(records, fields=fields).notes
    assert any(note.startswith("1 row holds only very common values") for note in notes)
    assert any('240 characters of "remark"' in note for note in notes)


def test_a_hot_key_is_split_among_the_homes():
    hot, rare = np.full(candidates.HOT + 1, 7, np.uint64), np.array([8, 8, 9], np.uint64)
    split = [
        candidates._split_hot(np.concatenate([hot, rare]), partition) for partition in range(3)
    ]
    assert all(keys[-3:].tolist() == rare.tolist() for keys in split)
    assert sorted(Counter(np.concatenate(split).tolist()).values()) == [3, 6, *[len(hot)] * 3]


def test_splitting_hot_keys_keeps_the_clusters(customers, monkeypatch):
    monkeypatch.setattr(candidates, "HOT", 100)
    assert f1(resolve(NAMES, customers)[0], on_one_machine(NAMES, customers)) >= 0.98


def test_a_component_too_large_for_a_task_is_broken_up_and_reported(customers, monkeypatch):
    monkeypatch.setattr(clusters, "LARGEST_COMPONENT", 3)
    rows, found = resolve(NAMES, customers)
    assert ["doubtful pairs" in note for note in found.notes] == [True, False]
    assert 0.7 < f1(rows, on_one_machine(NAMES, customers)) < 1


def test_what_reaches_the_driver_does_not_grow_with_the_rows(monkeypatch):
    monkeypatch.setattr(records, "SAMPLE_ROWS", 100)
    monkeypatch.setattr(records, "_SAMPLED_FOR_BOUNDS", 200)
    small, large = [], []
    for size, collected in (2000, small), (8000, large):
        resolve(NAMES, [row[1:] for row in make_customers(size)[0]], collected=collected)
    assert sum(large) < 2 * sum(small)  # a sampled row gains candidates, up to about thirty


def roots_of(edges, count):
    """Node n lives in the partition n % count."""

    def id(node):
        return node % count << 32 | node

    ends = np.sort([[id(a), id(b)] for a, b in edges], axis=1)
    table = pa.table({"left": ends[:, 0], "right": ends[:, 1]})
    partitions = Partitions(count, storage=None)
    seeds = partitions.scatter(
        lambda t: Routed(np.arange(count), t), ListRDD([[pa.table([range(count)], ["n"])]])
    )
    spread = partitions.keep(
        lambda partition, _: table.filter(ends[:, 0] >> 32 == partition), seeds
    )
    roots = spread_components.find_roots(partitions, spread)
    found = pa.concat_tables(partitions.gather(lambda _, table: table, roots))
    nodes, numbers = np.unique(ends, return_inverse=True)
    expected = nodes[components(len(nodes), *numbers.reshape(-1, 2).T)]
    assert found.to_pydict() == {"id": nodes.tolist(), "root": expected.tolist()}
    return len(seeds.parcels.collected)


nodes = st.integers(0, 40)


@given(
    st.lists(st.tuples(nodes, nodes).filter(lambda e: e[0] != e[1]), min_size=1), st.integers(1, 7)
)
def test_components_are_those_of_one_machine(edges, count):
    roots_of(edges, count)


def test_a_long_chain_takes_few_rounds():
    chain = random.Random(2).sample(range(5000), 5000)
    assert roots_of(pairwise(chain), 16) < 16


@pytest.mark.shared
@pytest.mark.parametrize("name", ["census", "cora"])
def test_agreement_on_small_public_sets(shared, name):
    path = shared / "dedup" / name / "records.csv"
    names, rows = read_rows(path)
    found = resolve(names[1:], [row[1:] for row in rows])[0]
    ours = {row[0]: labels[0] for row, labels in zip(rows, found, strict=True)}
    assert agreement(ours, local_labels(path)) >= 0.98
