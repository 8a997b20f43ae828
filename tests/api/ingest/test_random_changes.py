"""A random run of adds, updates and deletes against a dict, and against a fresh build."""

import random

import pytest

import fuzzydedup as fd
from tests.helpers import write_csv

WORDS = ["red", "reed", "lamp", "lamb", "clamp", "steel", "stool", "oak", "table", "cable", "x200"]
QUERIES = ["red lamp", "stel", "oaktable", "cab", "x200 lamb"]


def answers(collection):
    return [
        [(hit.id, hit.score, hit.edits, hit.spans) for hit in collection.search(query, **options)]
        for query in QUERIES
        for options in (
            {"limit": 7},
            {"mode": "whole", "max_edits": 2, "limit": 0},
            {"mode": "substring", "max_edits": 1, "limit": 0},
        )
    ]


@pytest.mark.parametrize("seed", range(4))
def test_the_store_matches_a_dict_and_search_matches_a_fresh_build(folder, seed):
    rng = random.Random(seed)

    def some(most):
        ids = map(str, rng.sample(range(60), rng.randint(1, most)))
        return {
            id: {"id": id, "name": " ".join(rng.sample(WORDS, rng.randint(1, 3)))} for id in ids
        }

    model = some(30)
    with fd.Store("changed.db") as store, fd.Store("fresh.db") as fresh:
        changed = store.ingest(list(model.values()))
        for step in range(40):
            if rng.random() < 0.4 and len(model) > 5:
                gone = rng.sample(sorted(model), rng.randint(1, 4))
                changed.delete(gone)
                model = {id: record for id, record in model.items() if id not in gone}
            else:
                records = some(6)
                changed.add(list(records.values()), update=True)
                model |= records
            assert (len(changed), dict(changed.items())) == (len(model), model)
            if step % 10 == 9:
                built = fresh.ingest(list(model.values()), collection=f"step {step}")
                assert answers(changed) == answers(built)
        assert store.check() == []


@pytest.mark.parametrize("columns", [["id", "name"], ["name"]])
def test_a_file_edited_at_random_is_mirrored(folder, columns):
    rng = random.Random(7)
    rows = [{"id": f"first {i}", "name": rng.choice(WORDS)} for i in range(30)]
    with fd.Store("shop.db") as store:
        for step in range(25):
            rows.insert(rng.randrange(len(rows)), {"id": str(step), "name": rng.choice(WORDS)})
            rows.insert(rng.randrange(len(rows)), rows.pop(rng.randrange(len(rows))))
            rng.choice(rows)["name"] = rng.choice(WORDS)
            del rows[rng.randrange(len(rows))]
            table = [[row[column] for column in columns] for row in rows]
            things = store.ingest(write_csv("things.csv", columns, *table))
            assert [list(record.values()) for _, record in things.items()] == table
        assert store.check() == []
