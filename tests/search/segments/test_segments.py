"""However an index came to be, it answers as a fresh one would."""

import csv
import random
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from fuzzydedup.api.records.indexing import layout_of
from fuzzydedup.index import pages
from fuzzydedup.index.shelf import MemoryShelf
from fuzzydedup.search.segments import manifest, writer
from fuzzydedup.search.segments.build import Rows, build_segment
from fuzzydedup.search.segments.verify import verify_index
from fuzzydedup.store.shelf import StoredShelf
from fuzzydedup.text.normalize import normalize


@pytest.fixture(scope="module")
def products(samples):
    with (samples / "products.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def questions(rng, products, count):
    for product in rng.sample(products, count):
        words = product["name"].split()
        text = rng.choice([" ", " ", ""]).join(rng.sample(words, min(len(words), 2)))
        cut = rng.randrange(len(text))
        yield {"query": text[:cut] + text[cut + 1 :]}
        yield {"query": f"{words[-1]} {rng.choice(products)['name']}"[:24], "limit": 0}
        yield {"query": words[-1][:3], "sort": "-price", "facets": "brand", "filters": "price>9"}
        yield {"query": product["name"][1:], "mode": "whole"}
        yield {"query": words[-1], "mode": "substring"}


def segments(shelf):
    return manifest.parse_manifest(shelf.get(manifest.MANIFEST_KEY))


@pytest.mark.parametrize("seed", range(3))
def test_any_run_of_changes_equals_a_fresh_build(catalogue, products, monkeypatch, seed):
    rng, products = random.Random(seed), products[:400]
    changed = catalogue(products[:150])
    held = {product["id"]: product for product in products[:150]}
    most_segments = 0
    for _ in range(6):
        with monkeypatch.context() as small:
            small.setattr(writer, "SEGMENT_BYTES", 25_000)
            small.setattr(writer, "_TINY_BYTES", 0)
            for size in (40, 4):
                ids = map(str, rng.sample(range(1, 300), size))
                added = [rng.choice(products) | {"id": id} for id in ids]
                changed.add(added, update=True)
                held |= {product["id"]: product for product in added}
                removed = rng.sample(sorted(held), size // 2)
                changed.delete(removed)
                held = {id: product for id, product in held.items() if id not in removed}
        fresh = catalogue(rng.sample(list(held.values()), len(held)))
        for question in questions(rng, products, 12):
            assert changed.search(**question).to_dict() == fresh.search(**question).to_dict()
        with stored(changed).reading() as snapshot:
            assert verify_index(snapshot.shelf, layout_of(snapshot), snapshot.scan()) == []
            most_segments = max(most_segments, len(segments(snapshot.shelf)))
    assert most_segments > 2


def test_a_removed_word_is_not_suggested(catalogue):
    shop = catalogue(["Walnut Table", *["Oak Chair"] * 9])
    assert shop.search("walnutt")
    shop.delete("1")
    assert shop.search("walnutt") == []
    shop.delete(list(shop))
    assert shop.search("oak", facets="name", sort="name") == []


def append(shelf, first, names):
    index = writer.IndexWriter(shelf, writer.Layout([0]))
    index.add(first, [str(first + i) for i in range(len(names))], [[name] for name in names])
    index.finish()


def test_small_appends_leave_few_segments_and_the_big_one_alone(products):
    shelf = MemoryShelf()
    append(shelf, 0, [product["name"] for product in products[:500]] * 10)
    (big,) = segments(shelf)
    for number in range(5000, 5250):
        append(shelf, number, [f"item {number}"])
        assert len(segments(shelf)) <= 3
    assert segments(shelf)[0] == big


def test_verify_finds_faults():
    def faults(*names):
        rows = [[name] for name in names]
        batch = list(range(len(rows))), [str(i) for i in range(len(rows))], rows
        return " ".join(verify_index(shelf, writer.Layout([0]), [batch]))

    shelf = MemoryShelf()
    assert "missing" in faults()
    append(shelf, 0, ["oak", "ash"])
    assert faults("oak", "ash") == ""
    assert "lacks 1" in faults("oak", "elm")
    assert "not among the records" in faults("oak")
    key = segments(shelf)[0].prefix + "postings/0"
    shelf.put(key, bytes(len(shelf.get(key))))
    assert "damaged" in faults("oak", "ash")


def test_an_index_of_other_text_rules_is_rebuilt(catalogue, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(manifest, "_VERSIONS", [0, 0])
        older.setattr(writer, "normalize", str.upper)
        shop = catalogue(["Walnut Table"])
    assert shop.search("walnut")[0].id == "1"


def test_what_is_saved_changes_only_with_a_version():
    """If this fails, raise FORMAT_VERSION or TEXT_RULES_VERSION, so old indexes are rebuilt."""
    names = [
        "Chef's Knife™ 1,200.0 ½",
        "Müller WH-1000XM4",
        "无线耳机",
        "ข้าว",
        "",
        "Night Phones 3,5",
        "<b>Case</b> for S9+ &amp; 2×4' ミラー",
    ]
    rows = Rows([[]])
    rows.extend(range(7), list("abcdefg"), [list(map(normalize, names))])
    saved = b"".join(data for _, data in pages.blobs_of("", build_segment(rows)))
    assert (manifest._VERSIONS, zlib.crc32(saved)) == ([2, 3], 3748388845)


def test_a_lost_page_is_reported(catalogue):
    shop = catalogue(["Walnut Table"])
    with stored(shop).writing("test") as editor:
        editor.shelf.drop(segments(editor.shelf)[0].prefix + "postings/")
    with pytest.raises(fd.StoreError, match="check --rebuild"):
        shop.search("walnut")


def test_a_first_search_reads_few_pages_and_threads_may_share_them(tmp_path, products, monkeypatch):
    monkeypatch.setattr(pages, "PAGE_BYTES", 256)
    asked = list(questions(random.Random(1), products, 10))
    with fd.Store(tmp_path / "shop.db") as store:
        shop = store.ingest(products, collection="shop")
        expected = [shop.search(**question).to_dict() for question in asked]
        with stored(shop).reading() as snapshot:
            size = snapshot.shelf.size()
    read, get_many = [], StoredShelf.get_many
    monkeypatch.setattr(
        StoredShelf, "get_many", lambda s, keys: read.extend(keys) or get_many(s, keys)
    )
    with fd.Store(tmp_path / "shop.db") as store, ThreadPoolExecutor(4) as pool:
        search = store["shop"].search
        assert search("memory stik")
        assert 0 < len(read) * 256 < size / 3
        assert list(pool.map(lambda question: search(**question).to_dict(), asked)) == expected
