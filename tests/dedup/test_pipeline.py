import random
from dataclasses import replace

import numpy as np
import pytest

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.candidates.blocking import find_candidates
from fuzzydedup.dedup.candidates.keys import key_makers
from fuzzydedup.dedup.clean.records import prepare
from fuzzydedup.dedup.clean.values import clean
from fuzzydedup.dedup.cluster import agglomerate
from fuzzydedup.dedup.cluster.agglomerate import Clustering
from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.evaluate import evaluate
from fuzzydedup.dedup.explain.evidence import explain
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.model.mixture import Model
from fuzzydedup.dedup.model.score import Scored, score_pairs
from fuzzydedup.text.column import encode_columns
from sample_data import make_customers


def pick(people, *columns):
    header, rows, _ = people
    return list(columns), [[row[header.index(column)] for column in columns] for row in rows]


@pytest.fixture(scope="module")
def scored(resolved):
    records, model = resolved.distinct.records, resolved.model
    return score_pairs(records, model, *find_candidates(records, model.scheme.plan)[:2])


def test_customers_are_found_and_households_kept_apart(people, resolved):
    scores = evaluate(resolved.labels, people[2]).pairwise
    assert scores.precision >= 0.98
    assert scores.f1 >= 0.97
    assert resolved.notes == []


@pytest.mark.parametrize("share", [0, 0.3, 0.8, 1])
def test_pairs_compared_ahead_score_the_same(resolved, scored, share):
    records, model = resolved.distinct.records, resolved.model
    left, right = find_candidates(records, model.scheme.plan)[:2]
    first = slice(int(share * len(left)))
    known = compare(comparer_for(records, model.scheme.fields), left[first], right[first])
    again = score_pairs(records, model, left, right, known=known, threads=2)
    assert all(map(np.array_equal, again, scored))


def test_the_keys_of_a_large_table_do_as_well(people, resolve, monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_TABLE", 100)
    monkeypatch.setattr(tuning, "MIDDLING_TABLE", 100)
    found = resolve(*people[:2])
    assert not found.model.scheme.plan.by_grams
    assert evaluate(found.labels, people[2]).pairwise.f1 >= 0.97


def test_a_table_with_no_duplicates_gives_none(people, resolve):
    rows, _ = make_customers(3000, seed=12, duplicates=False)
    found = resolve(people[0], [row[1:] for row in rows])
    assert found.labels.tolist() == list(range(3000))


def test_people_who_moved_are_found_among_many_columns_that_go_with_the_address(people, resolve):
    header, rows, entities = people
    rows = [[*row, *(f"d{int(row[6], 36) % n}" for n in range(7, 15))] for row in rows]
    found = resolve([*header, *(f"district {n}" for n in range(7, 15))], rows)
    assert evaluate(found.labels, entities).pairwise.f1 >= 0.97


def test_row_order_and_threads_change_nothing(people, resolve, resolved):
    header, rows, _ = people
    order = random.Random(0).sample(range(len(rows)), len(rows))
    shuffled = resolve(header, [rows[row] for row in order], workers=3)
    assert evaluate(shuffled.labels, resolved.labels[order]).pairwise.f1 == 1
    assert shuffled.confidence.tolist() == resolved.confidence[order].tolist()
    assert shuffled.model.to_json() == resolved.model.to_json()


def test_clusters_grow_alike_on_any_number_of_threads(resolved, scored, monkeypatch):
    def grown(threads):
        clustering = Clustering(resolved.distinct.records, resolved.model, resolved.threshold)
        return clustering.grow(scored, threads), clustering.labels().tolist()

    monkeypatch.setattr(agglomerate, "_WORTH_THREADS", 0)
    assert grown(1) == grown(3)
    assert grown(1)[0] > 50


def test_values_that_grow_when_cleaned_are_kept_whole():
    columns = encode_columns(["a", "b"], [[["ﷺ", "1/2/03"], ["½ ﷻ", "Ann"]]])
    fields = [Field("a", "text"), Field("b", "date")]
    records = prepare(columns, fields, threads=2)
    for slot, (field, column) in enumerate(zip(fields, columns, strict=True)):
        alone = clean(field, column.cells())
        spans = (records.offsets[code : code + 2] for code in records.codes[:, slot])
        assert [*np.concatenate([records.chars[a:b] for a, b in spans])] == [*alone.chars]
    assert len(records.chars) > 1.3 * sum(column.texts.offsets[-1] for column in columns)


def test_a_higher_threshold_joins_fewer(people, resolve, resolved):
    strict = resolve(*people[:2], threshold=0.999)
    assert len(set(strict.labels)) > len(set(resolved.labels))
    assert evaluate(strict.labels, people[2]).pairwise.precision == 1


def test_confidence_is_calibrated(people, resolve):
    pairs = resolve(*pick(people, "first_name", "last_name", "city", "birth_date")).pairs
    is_right = people[2][pairs.left] == people[2][pairs.right]
    for inside in (pairs.confidence < 0.9, pairs.confidence >= 0.9):
        assert inside.sum() > 50
        assert is_right[inside].mean() == pytest.approx(pairs.confidence[inside].mean(), abs=0.15)


def test_many_identical_rows_cost_one(people, resolve):
    header, rows, entities = people
    copy = ["Zed", "Quill", "zq@x.example", "", "1 Rare Walk", *[""] * 5]
    found = resolve(header, rows[:500] + [copy] * 50_000)
    assert set(found.labels[500:].tolist()) == {500}
    assert len(found.pairs.left) < 51_000
    assert evaluate(found.labels[:500], entities[:500]).pairwise.f1 > 0.9


def test_clusters_of_hundreds_come_out_whole(resolve):
    rng = random.Random(1)
    names = ["".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=9)) for _ in range(150)]
    entities = [0] * 400 + [1] * 200 + [2] * 50 + list(range(150)) * 2

    def written(name):
        cut = rng.randrange(9) if rng.random() < 0.3 else 9
        return f"{name[:cut]}{name[cut + 1 :]} Systems {rng.choice(['Inc', 'Ltd', ''])}"

    rows = [[written(names[entity]), str(rng.randrange(500))] for entity in entities]
    assert evaluate(resolve(["company", "class"], rows).labels, entities).pairwise.f1 > 0.97


def test_a_range_of_alike_products_is_not_taken_for_duplicates(resolve):
    rng = random.Random(2)

    def words(count):
        return ["".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=7)) for _ in range(count)]

    rows = {
        (" ".join(sorted(rng.sample(vocabulary, rng.randint(2, 4)))), category)
        for category, vocabulary in zip(words(20), (words(12) for _ in range(20)), strict=True)
        for _ in range(60)
    }
    assert len(set(resolve(["name", "category"], sorted(rows)).labels)) > 0.99 * len(rows)


def test_a_very_common_value_gives_few_candidates_and_a_warning(resolve):
    rows = [[f"v{n % 3}", f"w{n % 41}", f"x{n % 43}"] for n in range(3 * 41 * 43)]
    found = resolve(["a", "b", "c"], rows)
    plan = replace(found.model.scheme.plan, combinations=((0,),), by_words=(), by_grams=())
    candidates = find_candidates(found.distinct.records, plan)
    assert candidates.crowded == len(rows)
    assert len(rows) < len(candidates.left) < 8 * len(rows)


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        (("first_name", "state"), "cannot tell entities apart"),
        (("postcode",), "cannot tell entities apart"),
        (("last_name", "street"), "cannot tell the members of a family apart"),
    ],
)
def test_columns_that_say_too_little_are_reported(people, resolve, columns, warning):
    assert any(warning in note for note in resolve(*pick(people, *columns)).notes)


@pytest.mark.parametrize("columns", [("email",), ("phone",), ("email", "phone", "postcode")])
def test_without_names_contact_details_say_who_a_row_is(people, resolve, columns):
    scores = evaluate(resolve(*pick(people, *columns)).labels, people[2]).pairwise
    assert min(scores) > 0.4


def test_text_that_is_cut_short_is_reported(resolve):
    [note] = resolve(["about"], [["word " * 100], ["other"]]).notes
    assert note == 'Only the first 240 characters of "about" are compared.'


def test_an_explanation_adds_up_to_the_pairs_confidence(resolved):
    for left, right, confidence in list(zip(*resolved.pairs, strict=True))[::20]:
        why = explain(resolved, left, right)
        assert why.confidence == pytest.approx(confidence, abs=1e-4)
        assert why.prior + sum(e.bits for e in why.evidence) == pytest.approx(why.total, abs=1e-3)
        assert why.same_cluster == (resolved.labels[left] == resolved.labels[right])


def test_an_explanation_speaks_plainly(resolve):
    rows = [["Ann Lee", "1 Oak Street", ""], ["Bob Lee", "1 Oak St", "b@x.example"]]
    why = explain(resolve(["name", "address", "email"], rows), 0, 1)
    assert [e[:4] for e in why.evidence] == [
        ("name", "Ann Lee", "Bob Lee", "given: different; surname: same"),
        ("address", "1 Oak Street", "1 Oak St", "same"),
        ("email", "", "b@x.example", "no value to compare"),
    ]
    assert why.evidence[2].bits == 0
    assert why.rival.startswith("two people")


def test_a_saved_model_scores_the_same(resolved, scored):
    text = resolved.model.to_json()
    model = Model.from_json(text)
    assert model.scheme == resolved.model.scheme
    again = score_pairs(resolved.distinct.records, model, scored.left, scored.right)
    assert again.bits.tolist() == scored.bits.tolist()
    assert Model.from_json(text.replace('{"version":', '{"version":99')) is None


def test_a_rows_keys_do_not_depend_on_the_other_rows(people, resolved):
    header, rows, _ = people
    scheme = resolved.model.scheme

    def keys_of_last(rows):
        records = prepare(encode_columns(header, [rows]), scheme.fields)
        made = [make() for make in key_makers(records, scheme.plan)]
        return [found.hashes[found.rows == len(rows) - 1].tolist() for found in made]

    assert keys_of_last(rows[:50]) == keys_of_last(rows[49:50])


def test_links_bind_through_third_rows(resolved, scored):
    records, model = resolved.distinct.records, resolved.model
    free = Clustering(records, model, 0.5)
    free.grow(scored)
    labels = free.labels()
    a, b, c = np.flatnonzero(labels == np.bincount(labels).argmax())[:3]
    stranger = np.flatnonzero(labels != labels[a])[0]
    links = {"must_link": np.array([[a, stranger]]), "cannot_link": np.array([[stranger, b]])}
    bound = Clustering(records, model, 0.5, **links)
    bound.grow(scored)
    labels = bound.labels()
    assert labels[a] == labels[stranger] != labels[b]
    assert labels[c] in (labels[a], labels[b])


def test_a_component_clusters_alone_as_it_does_in_the_table(resolved, scored):
    records, model = resolved.distinct.records, resolved.model
    whole = Clustering(records, model, 0.5)
    whole.grow(scored)
    component = components(len(records), scored.left, scored.right)
    for label in np.argsort(-np.bincount(component))[:20]:
        rows = np.flatnonzero(component == label)
        inside = component[scored.left] == label
        ends = (np.searchsorted(rows, end[inside]).astype(np.int32) for end in scored[:2])
        part = Clustering(records.take(rows), model, 0.5)
        part.grow(Scored(*ends, scored.bits[inside]))
        assert rows[part.labels()].tolist() == whole.labels()[rows].tolist()
