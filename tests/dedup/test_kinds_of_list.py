"""Generated contacts, companies and product variants, and tables that name nothing."""

import random

import numpy as np
import pytest

import sample_data
from benchmarks.labelled import generated
from fuzzydedup.dedup.diagnostics import is_grave
from fuzzydedup.dedup.evaluate import evaluate

LISTS = {
    "contacts": (sample_data.CONTACT_COLUMNS, sample_data.make_contacts),
    "companies": (sample_data.COMPANY_COLUMNS, sample_data.make_companies),
    "variants": (sample_data.VARIANT_COLUMNS, sample_data.make_variants),
}


def table_of(kind, *columns, **options):
    header, make = LISTS[kind]
    table = generated(header, make(1500, seed=21, **options))
    return table.only(*columns) if columns else table


@pytest.mark.parametrize(
    ("kind", "columns", "floor"),
    [
        ("contacts", [], 0.98),
        ("companies", [], 0.98),
        ("companies", ["name", "website", "phone", "street", "city"], 0.97),
        ("companies", ["name"], 0.8),
        ("variants", [], 0.98),
        ("variants", ["title", "price"], 0.8),
    ],
)
def test_duplicates_are_found(kind, columns, floor):
    assert table_of(kind, *columns).scores().f1 >= floor


@pytest.mark.parametrize(
    ("kind", "columns"),
    [*((kind, []) for kind in LISTS), ("companies", ["name"]), ("variants", ["title"])],
)
def test_colleagues_and_siblings_are_no_duplicates(kind, columns):
    labels = table_of(kind, *columns, duplicates=False).resolve().labels
    assert len(np.unique(labels)) > 0.99 * len(labels)


def test_words_that_one_source_adds_to_every_name_cost_nothing(resolve):
    names = table_of("companies", "name", duplicates=False).columns[0].cells()
    rows = [[name] for name in names] + [[f"{name} Ordinary Shares"] for name in names]
    first, second = resolve(["company"], rows).labels.reshape(2, -1)
    assert (first == second).mean() > 0.95
    assert len(np.unique(first)) > 0.95 * len(first)


def test_an_address_made_from_a_name_is_no_second_witness(people, resolve):
    header, rows, entities = people
    kept = [header.index(name) for name in ("first_name", "last_name", "email", "city", "postcode")]
    found = resolve([header[n] for n in kept], [[row[n] for n in kept] for row in rows])
    assert evaluate(found.labels, entities).pairwise.precision > 0.97


def test_whole_rows_are_viewed_only_where_the_other_columns_say_little():
    assert table_of("companies").resolve().model.row_view is None
    assert table_of("companies", "name").resolve().model.row_view.trust == 1


def test_a_name_alone_is_never_beyond_doubt():
    assert 0.95 < table_of("companies", "name").resolve().pairs.confidence.max() < 0.99


def test_names_that_are_a_typo_apart_by_chance_stay_apart(resolve):
    rng = random.Random(3)
    names = {
        "".join(rng.choices(["ba", "ka", "ko", "lo", "li", "mi", "ma"], k=4)) for _ in range(900)
    }
    labels = resolve(["name"], [[name] for name in sorted(names)]).labels
    assert len(np.unique(labels)) > 0.98 * len(names)


def test_coded_answers_get_a_warning_and_stay_apart(resolve):
    rng = random.Random(1)
    rows = []
    for _ in range(6000):
        region, grade = rng.randrange(12), rng.randrange(5)
        born_in = region if rng.random() < 0.8 else rng.randrange(12)
        answers = [rng.randrange(1930, 1990), region, born_in, grade, grade + rng.randrange(2)]
        rows.append(list(map(str, answers)))
    found = resolve(["q1", "q2", "q3", "q4", "q5"], rows)
    assert is_grave(found.notes[0])
    assert len(np.unique(found.labels)) > 0.98 * len(rows)


def test_measurements_of_one_sort_are_not_one_thing(resolve):
    rng = random.Random(1)
    rows = [[f"{rng.gauss(size, 0.3):.2f}" for _ in range(4)] for size in (2, 5, 9) * 60]
    assert len(np.unique(resolve(list("abcd"), rows).labels)) == len(rows)
