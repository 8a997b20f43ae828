import random
import sqlite3
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.dedup_collection import dedup_collection
from fuzzydedup.api.duplicates.saved_clusters import SavedClusters
from fuzzydedup.api.tables.collection_table import CollectionTable
from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import collapse, prepare
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.incremental import saved_state
from fuzzydedup.dedup.incremental.update_records import NEW, comparable, trimmed, update_records
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.progress import silent
from fuzzydedup.text.column import encode_columns
from tests.clustered import cluster_ids, confidences, customers, f1, person


def saved(collection):
    with stored(collection).reading() as snapshot:
        clusters = SavedClusters(snapshot)
        return clusters.clustering.run, clusters.is_current(snapshot)


@pytest.mark.parametrize("small_table", [100_000, 10], ids=["q-grams", "whole values"])
def test_many_small_runs_agree_with_a_full_run(store, stages, monkeypatch, small_table):
    monkeypatch.setattr(tuning, "SMALL_TABLE", small_table)
    monkeypatch.setattr(saved_state, "_PART", 1000)
    rows, _ = customers(3000)
    rng = random.Random(1)
    collection = store.ingest(rows[:2760], collection="customers")
    collection.dedup()
    for start in range(2760, 3000, 30):
        collection.add(rows[start : start + 30])
        if start % 60:
            gone, changed = rng.sample(list(collection), 10), rng.choice(rows[start : start + 30])
            collection.delete(gone)
            collection.add([changed | {"email": "", "city": "Łódź"}], update=True)
        found = collection.dedup(progress=stages)
    assert "Learning" not in stages
    assert list(cluster_ids(found).keys() ^ set(collection)) == []
    assert f1(cluster_ids(found), cluster_ids(collection.dedup(retrain=True))) >= 0.99


def test_with_no_change_the_saved_result_is_read(known, stages):
    known.synonyms = [["road", "rd"]]
    again = known.dedup(progress=stages)
    assert set(stages) == {"Reading customers"}
    assert saved(known) == (1, True)
    fresh = known.dedup(retrain=True)
    assert (list(again.all()), again.columns) == (list(fresh.all()), fresh.columns)


def test_a_small_change_leaves_the_other_rows_as_they_were(known):
    before = known.dedup()
    known.add([person("a"), person("b", first_name="Otoline")])
    assert saved(known) == (1, False)
    after = known.dedup()
    assert after[-1].size == 2
    assert after[:-1] == before[:]
    assert confidences(after).items() >= confidences(before).items()


def test_a_result_outlasts_later_changes(known):
    found, ids = known.dedup(), list(known)
    known.delete(ids)
    assert sorted(cluster_ids(found)) == sorted(ids)


def test_a_result_need_not_be_saved(known):
    known.add([person("a"), person("b")])
    found = cluster_ids(dedup_collection(stored(known), Settings(), silent, is_trial=True))
    assert found["a"] == found["b"]
    assert saved(known) == (1, False)


@pytest.mark.parametrize("options", [{"retrain": True}, {"ignore": ["email"]}], ids=str)
def test_other_options_learn_again(known, stages, options):
    known.dedup(progress=stages, **options)
    assert "Learning" in stages


def test_another_threshold_keeps_the_model_and_gives_what_a_new_one_would(known, stages):
    def members(clusters):
        return sorted([member.id for member in cluster.members] for cluster in clusters)

    before = members(known.dedup())
    strict = members(known.dedup(progress=stages, threshold=0.999))
    assert "Learning" not in stages
    assert before != strict == members(known.dedup(threshold=0.999, retrain=True))


@pytest.mark.parametrize("cause", ["column", "rebuild", "version", "part"])
def test_state_that_is_gone_or_unfit_is_made_anew(known, cli, stages, monkeypatch, cause):
    before = cluster_ids(known.dedup())
    known.add([person("a", **({"notes": "new"} if cause == "column" else {}))])
    if cause == "rebuild":
        cli("check", "--rebuild")
    elif cause == "version":
        monkeypatch.setattr(saved_state, "_VERSION", ["later"])
    elif cause == "part":
        with stored(known).writing("test") as editor:
            editor.shelf.drop("dedup/chars/")
    after = cluster_ids(known.dedup(progress=stages))
    assert "Learning" in stages
    assert sum(after[id] != before[id] for id in before) < 5


def test_a_collection_that_outgrows_its_model_learns_again(store):
    rows, truth = customers(3000)
    collection = store.ingest(rows[:5], collection="customers")
    collection.dedup()
    collection.add(rows[5:])
    found = collection.dedup()
    assert f1(cluster_ids(found), truth) > 0.95
    assert not any("--retrain" in note for note in found.notes)


def test_many_new_rows_bring_advice_until_it_is_taken(known, cli):
    more = [row | {"id": f"new{row['id']}"} for row in customers(3000)[0][::20]]
    known.add(more[:60])
    assert "--retrain" not in cli("dedup").stderr
    known.add(more[60:])
    assert "150 rows have come or gone" in cli("dedup").stderr
    assert "--retrain" in cli("dedup").stderr
    assert "--retrain" not in cli("dedup", "--retrain").stderr


def test_rows_of_another_shape_bring_advice(known):
    rows = customers(3000)[0][::50]
    known.add([r | {"id": f"new{r['id']}", "email": r["phone"], "city": ""} for r in rows])
    assert "The newer rows differ in email, city from" in known.dedup().notes[-1]


def test_nothing_of_a_deleted_row_stays_in_the_saved_state(known):
    def is_kept():
        with stored(known).reading() as snapshot:
            learned = saved_state.load_learned(snapshot.shelf, saved(known)[0])
            chars = saved_state.load_distinct(snapshot.shelf, learned).records.chars
        return "quackenbush" in "".join(map(chr, chars))

    known.add([person("a")])
    known.dedup()
    assert is_kept()
    known.delete("a")
    known.dedup()
    assert not is_kept()


def test_a_run_that_another_overtakes_carries_on_its_ids(known):
    known.add([person("a")])
    others = []

    def overtake(stage, done, total):
        if stage == "Saving the clusters" and not others:
            known.add([person("b")])
            others.append(cluster_ids(known.dedup()))

    assert [cluster_ids(known.dedup(progress=overtake))] == others


def test_rows_added_during_a_run_are_left_for_the_next(known):
    known.add([person("a")])

    def interrupt(stage, done, total):
        if stage == "Saving the clusters":
            known.add([person("b")])

    assert "b" not in cluster_ids(known.dedup(progress=interrupt))
    found = cluster_ids(known.dedup())
    assert found["a"] == found["b"]


def test_a_revised_table_equals_one_cleaned_afresh():
    fields = [Field(name, "text") for name in "abc"]
    words = ["", "n/a", "ash", "ASH", "elm", "oak", "yew", "ясень"]
    rng = random.Random(0)

    def cleaned(rows):
        return prepare(encode_columns(list("abc"), [rows]), fields)

    def told(distinct):
        r = comparable(distinct.records, distinct.of_row)
        values = ["".join(map(chr, r.chars[a:b])) for a, b in pairwise(r.offsets)]
        rows = [[(values[v], r.counts[v] if v else 0) for v in row] for row in r.codes]
        return rows, distinct.copies[distinct.of_row].tolist(), Counter(distinct.copies)

    rows = [["ash", "ash", ""]]
    table = collapse(cleaned(rows))
    table = table._replace(records=trimmed(table.records))
    for _ in range(60):
        before = rng.sample(range(len(rows)), rng.randint(len(rows) // 2 + 1, len(rows)))
        before += [NEW] * rng.choice([0, 1, 20])
        rng.shuffle(before)
        rows = [rng.choices(words, k=3) if place == NEW else rows[place] for place in before]
        added = [row for row, place in zip(rows, before, strict=True) if place == NEW]
        table = update_records(table, np.array(before, np.int32), cleaned(added))
        assert told(table) == told(collapse(cleaned(rows)))


def test_odd_ids_and_cells_come_back_whole_even_past_sqlites_limit_on_a_text(store):
    odd = ["a\nb", 'q"\\', "nul\0", "é,😀"]
    rows = [*customers(600)[0][:40], *(person(text, street=text) for text in odd)]
    collection = store.ingest(rows, collection="customers")
    with stored(collection).reading() as snapshot:
        usual = snapshot.driver.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 2000)
        table = CollectionTable(snapshot, silent)
        snapshot.driver.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, usual)
    found = list(table.rows(np.arange(table.size)))
    assert found == [(row["id"], list(row.values())) for row in rows]


def test_new_rows_join_a_cluster_whose_keys_are_all_crowded(store, monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_TABLE", 10)
    monkeypatch.setattr(tuning, "MEETINGS", 1)
    copies = [person(f"a{n}", street=f"77 Zinnia Causeway Apt {n}") for n in range(120)]
    collection = store.ingest([*customers(600)[0], *copies[:96]], collection="customers")
    collection.dedup()
    collection.add(copies[96:])
    found = cluster_ids(collection.dedup())
    assert len({found[row["id"]] for row in copies}) == 1
