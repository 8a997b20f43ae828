"""Queries, through the parser alone and then through every kernel of a search."""

from itertools import pairwise

import pytest
from rapidfuzz.distance import OSA

import fuzzydedup as fd
from fuzzydedup.search.query.parse import parse_query
from fuzzydedup.text.normalize import normalize, origins
from fuzzydedup.text.terms import spelled, split_terms
from tests.fuzz.inputs import mutated, rounds, text

WORDS = ["usb", "memory", "stick", "head", "phones", "c", "40", "müller", "x" * 63, "long" * 33]
PIECES = [*WORDS, *" " * 8, *'"-+#.,/01', ' "', " -", "1,200.0", "3/4", "東京"]


def test_words_phrases_and_exclusions_are_told_apart(rng):
    def texts(words):
        return [word.pieces[0].text for word in words]

    for _ in rounds(1500):
        parts, wanted, excluded = [], [], []
        for _ in range(rng.randint(0, 5)):
            words = list(map(normalize, rng.choices(WORDS, k=rng.randint(1, 3))))
            quoted, minus = len(words) > 1 or rng.random() < 0.3, rng.choice(["", "", "-"])
            parts.append(minus + ('"{}"' if quoted else "{}").format(" ".join(words)))
            if minus:
                excluded.append(words)
            else:
                wanted += [(word, quoted, place > 0) for place, word in enumerate(words)]
        query = parse_query(" ".join(parts))
        found = [(word.pieces[0].text, word.quoted, word.follows_in_phrase) for word in query.words]
        assert (found, list(map(texts, query.excluded))) == (wanted, excluded), parts


def test_any_query_is_cut_into_terms_that_lie_apart(rng):
    for _ in rounds(2000):
        typed = text(rng, [*PIECES, "\ud800"], 12)
        query = parse_query(plain := normalize(typed))
        assert len(origins(typed)) == len(plain), typed
        words = [word for part in (query.words, *query.excluded) for word in part]
        pieces = sorted((piece for word in words for piece in word.pieces), key=lambda p: p.start)
        assert all(piece.text == spelled(plain[piece.start : piece.end]) for piece in pieces), typed
        assert all(one.end <= other.start for one, other in pairwise(pieces)), typed
        if '"' not in plain and "-" not in plain:
            assert [piece.text for piece in pieces] == split_terms(plain), typed


@pytest.fixture
def shops(rng, tmp_path):
    """Collections of random names, each added in two parts and given with its names by id."""

    def make(store, number):
        names = {f"r{row}": text(rng, PIECES, 8) for row in range(rng.choice([4, 40, 150]))}
        rows = [{"id": id, "name": name} for id, name in names.items()]
        for part in (rows[2:], rows[:2]):
            shop = store.ingest(part, collection=f"shop{number}", id="id", fields=["name"])
        shop.synonyms = [["usb", "memory stick"]]
        return shop, names

    with fd.Store(tmp_path / "shop.db") as store:
        yield (make(store, number) for number in rounds(3))


def queries(rng, names):
    for name in rng.choices(list(names.values()), k=50):
        yield rng.choice([name, mutated(rng, name, PIECES), text(rng, [*PIECES, "\ud800"], 8)])


@pytest.mark.parametrize("mode", ["words", "whole", "substring"])
def test_any_query_gives_sound_hits_or_is_refused(rng, shops, mode):
    found = 0
    for shop, names in shops:
        for query in queries(rng, names):
            max_edits = rng.choice([None, None, None, 0, 1, 2, 3, 70])
            try:
                hits = shop.search(query, mode=mode, max_edits=max_edits, limit=5, explain=True)
            except fd.UsageError as error:
                assert "limit" in str(error) or "edits" in str(error), query
                continue
            kinds = [hit["related"] for hit in hits.to_dict()["hits"]]
            assert (kinds.count(False), kinds) == (min(hits.total, 5), sorted(kinds)[:5]), query
            for hit in hits:
                spans = hit.spans.get("name", [])
                assert all(0 <= start < end <= len(names[hit.id]) for start, end in spans), query
                assert 0 < hit.score <= 1, query
            found += len(hits)
    assert found


def test_whole_values_are_found_as_by_a_scan(rng, shops):
    for shop, names in shops:
        values = {id: normalize(name) for id, name in names.items()}
        for query in queries(rng, names):
            if (plain := normalize(query)) and len(query) < 500:
                edits = {id: OSA.distance(plain, value) for id, value in values.items()}
                hits = shop.search(query, mode="whole", max_edits=2, limit=0)
                expected = {id: count for id, count in edits.items() if count <= 2}
                assert {hit.id: hit.edits for hit in hits} == expected, query


def test_a_record_is_found_by_its_own_words(shops):
    for shop, names in shops:
        for id, name in names.items():
            plain = normalize(name)
            if split_terms(plain) and '"' not in plain and "-" not in plain:
                assert id in {hit.id for hit in shop.search(name, limit=0)}, name
