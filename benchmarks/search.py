"""Search beside its peers: ``python -m benchmarks.search [CASE...]``.

quality   How often a relevant product comes first, and in the first ten, with default options.
graded    Correctly spelled queries that people graded: mean nDCG@10 (linear gain; an unjudged hit
          gains nothing), and the share of each query's top-graded products in the first 100 hits.
          BM25 is tantivy with English stemming, any word matching, and the title at 2.
nonsense  How often random letters find anything.
warm      Latency through the Python API with ten records fetched, over the homedepot queries, each
          asked for the first time. The sides take turns. tantivy's index is in memory.
scale     Ingest, index size, one-off commands and warm latency on generated products. FTS5 reads
          the same file and indexes the same columns. A one-off search is a whole process, set
          against one that only imports typer, sqlalchemy, numpy and rich.table: medians of
          alternating runs, over several queries, printing the table.
whole     Every place within k edits (OSA), records fetched. Memory is the whole process's peak.
join      Every pair of surnames within k Levenshtein edits, on one thread. RapidFuzz's `cdist`
          computes only the upper triangle, a block of rows at a time, and must find the same pairs.
"""

import compileall
import csv
import json
import random
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from string import ascii_lowercase

import numpy as np

import fuzzydedup as fd
from benchmarks.common import IMPORTS, SCRATCH, SHARED, print_table, run_cases, run_process
from benchmarks.search_peers import (
    bm25_search,
    first_times,
    latencies,
    read_lines,
    read_rows,
    tantivy_search,
)
from fuzzydedup.api.collection import stored
from fuzzydedup.index.join import self_join
from fuzzydedup.text.normalize import normalize

_QUERY_FILES = (
    "homedepot/shopper_queries.csv",
    "homedepot/queries.csv",
    "instacart/queries.csv",
)
_COMMAND = (sys.executable, "-m", "fuzzydedup")
_PEERS = (sys.executable, "-m", "benchmarks.search_peers")
_LISTED = 100
_ONE_OFF_RUNS = 15
_CDIST_ROWS = 2000


def success_rates(search: Callable[[str], list[str]], queries: Path) -> tuple[float, float]:
    """The percent of queries with a relevant id first, and among the first ten."""
    rows = read_rows(queries)
    first = ten = 0
    for row in rows:
        ids, relevant = search(row["query"]), set(row["relevant"].split())
        first += not relevant.isdisjoint(ids[:1])
        ten += not relevant.isdisjoint(ids[:10])
    return 100 * first / len(rows), 100 * ten / len(rows)


def graded_scores(search: Callable[[str], list[str]], judged: Path) -> tuple[float, float]:
    """Mean nDCG@10, and the mean share of top-graded products that a search lists."""
    gains: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for row in read_rows(judged):
        gains[row["query"]][row["id"]] = float(row["gain"])
    discounts, ndcgs, shares = 1 / np.log2(np.arange(2, 12)), [], []
    for query, gain in gains.items():
        ids, ideal = search(query), sorted(gain.values(), reverse=True)[:10]
        found = [gain.get(id, 0) for id in ids[:10]]
        ndcgs.append(discounts[: len(found)] @ found / (discounts[: len(ideal)] @ ideal or 1))
        shares.append(statistics.fmean(id in ids for id in gain if gain[id] == ideal[0]))
    return statistics.fmean(ndcgs), statistics.fmean(shares)


def found_by_nonsense(search: Callable[[str], list[str]], letters: int, words: int = 1) -> float:
    """The percent of 500 random queries that find anything."""
    rng = random.Random(0)
    queries = (
        " ".join("".join(rng.choices(ascii_lowercase, k=letters)) for _ in range(words))
        for _ in range(500)
    )
    return 100 * statistics.fmean(bool(search(query)) for query in queries)


def ids_from(collection: fd.Collection, limit: int = 10) -> Callable[[str], list[str]]:
    return lambda query: [hit.id for hit in collection.search(query, limit=limit)]


def _fresh(name: str) -> Path:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for old in SCRATCH.glob(f"{name}.db*"):
        old.unlink()
    return SCRATCH / f"{name}.db"


def quality() -> None:
    table = []
    for name in _QUERY_FILES:
        queries = SHARED / "search" / name
        products = queries.with_name("products.csv")
        with fd.Store(_fresh("quality")) as store:
            searches = ids_from(store.ingest(products)), tantivy_search(products, joined=True)
            rates = [success_rates(search, queries) for search in searches]
        table.append([name, *(f"{first:.1f} / {ten:.1f}" for first, ten in rates)])
    title = "Relevant product first / in the first ten, %"
    print_table(title, ["queries", "fuzzydedup", "tantivy"], table)


def graded() -> None:
    table = []
    for name in ("crowdflower", "homedepot"):
        products = SHARED / "search" / name / "products.csv"
        with fd.Store(_fresh("graded")) as store:
            searches = ids_from(store.ingest(products), _LISTED), bm25_search(products, _LISTED)
            scores = [
                graded_scores(search, products.with_name("judged.csv")) for search in searches
            ]
        table.append([name, *(f"{ndcg:.3f} / {share:.3f}" for ndcg, share in scores)])
    print_table("nDCG@10 / top-graded in the first 100", ["set", "fuzzydedup", "BM25"], table)


def nonsense() -> None:
    with fd.Store(_fresh("nonsense")) as store:
        search = ids_from(store.ingest(SHARED / "search/homedepot/products.csv"))
        shapes = ((4, 1), (5, 1), (7, 1), (4, 2))
        table = [[*shape, f"{found_by_nonsense(search, *shape):.1f}"] for shape in shapes]
    print_table("Random queries on homedepot", ["letters", "words", "% that find anything"], table)


def warm() -> None:
    products = SHARED / "search/homedepot/products.csv"
    queries = [
        row["query"] for name in _QUERY_FILES[:2] for row in read_rows(SHARED / "search" / name)
    ]
    peers = [tantivy_search(products, joined=joined) for joined in (False, True)]
    with fd.Store(_fresh("warm")) as store:
        times = first_times([store.ingest(products).search, *peers], queries)
    names = "fuzzydedup", "tantivy, fuzzy terms", "tantivy, also joined runs"
    table = []
    for name, own in zip(names, times, strict=True):
        median, p99 = np.percentile(own, [50, 99])
        speed = "" if own is times[0] else f"{median / np.median(times[0]):.2f}x"
        table.append([name, f"{median:.2f}", f"{p99:.2f}", speed])
    print_table("Warm search of homedepot", ["", "median ms", "p99 ms", "our speed"], table)


def _mistyped_queries(products: Path) -> list[str]:
    """Three neighbouring words from each of 300 names, with one letter of the longest left out."""
    rng, queries = random.Random(0), []
    with products.open(encoding="utf-8", newline="") as file:
        names = [row["name"] for row in islice(csv.DictReader(file), 300)]
    for words in map(str.split, names):
        start = rng.randrange(max(len(words) - 2, 1))
        text, longest = " ".join(words[start : start + 3]), max(words[start : start + 3], key=len)
        cut = rng.randrange(len(longest))
        queries.append(text.replace(longest, longest[:cut] + longest[cut + 1 :]).lstrip("-"))
    return queries


def _one_off(store: Path, queries: list[str]) -> list[float]:
    """The medians of our seconds, of those of the imports, and of their ratios."""
    runs = []
    for query in queries[:_ONE_OFF_RUNS]:
        ours = run_process(*_COMMAND, "search", query, "--db", store, "--format", "table").seconds
        imports = run_process(*IMPORTS).seconds
        runs.append((ours, imports, ours / imports))
    return list(np.median(runs, axis=0))


def scale() -> None:
    compileall.compile_dir(Path(fd.__file__).parent, quiet=1)  # as installing the package does
    building, searching = [], []
    for rows in (50_000, 100_000, 1_000_000):
        products, path, peer_path = (
            SCRATCH / f"products_{rows}.csv",
            _fresh("scale"),
            _fresh("fts5"),
        )
        if not products.exists():
            run_process(sys.executable, "-m", "sample_data", "products", products, f"--rows={rows}")
        ours = run_process(*_COMMAND, "ingest", products, "--db", path)
        queries = _mistyped_queries(products)
        one_off, imports, ratio = _one_off(path, queries)
        with fd.Store(path) as store:
            collection = store.collection(None)
            median, p99 = latencies(collection.search, queries)
            peer = run_process(*_PEERS, "build_fts5", products, peer_path, *collection.fields)
            with stored(collection).reading() as snapshot:
                index_size = snapshot.shelf.size()
        sizes = (index_size, path.stat().st_size, peer_path.stat().st_size)
        building.append(
            [
                f"{rows:,}",
                f"{ours.seconds:.1f}",
                f"{peer.seconds:.1f}",
                f"{ours.seconds / peer.seconds:.2f}x",
                f"{ours.peak_mb:.0f}",
                *(f"{size / 1e6:.0f}" for size in sizes),
            ]
        )
        searching.append(
            [
                f"{rows:,}",
                f"{one_off:.3f}",
                f"{imports:.3f}",
                f"{ratio:.2f}x",
                f"{median:.2f}",
                f"{p99:.2f}",
            ]
        )
    header = ["rows", "ingest s", "FTS5 s", "ratio", "peak MB", "index MB", "store MB", "FTS5 MB"]
    print_table("Ingest and index of generated products", header, building)
    header = ["rows", "one-off s", "imports s", "ratio", "warm median ms", "p99 ms"]
    print_table("Search of generated products", header, searching)


def _in_own_process(job: str, *arguments: object) -> list[float]:
    command = [*_PEERS, job, *map(str, arguments)]
    return list(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def whole() -> None:
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    source, asked = SHARED / "strings/places.txt", SHARED / "strings/places.queries.txt"
    path, table = _fresh("places"), []
    with fd.Store(path) as store:
        collection = store.ingest(source)
        places = [normalize(*record.values()) for _, record in collection.items()]
        queries = list(map(normalize, read_lines(asked)))
        for k in (1, 2, 3):
            scan = partial(
                process.extract, choices=places, scorer=OSA.distance, score_cutoff=k, limit=None
            )
            scan_times = []
            for query in queries:
                start = time.perf_counter()
                expected = scan(query)
                scan_times.append(1000 * (time.perf_counter() - start))
                hits = collection.search(query, mode="whole", max_edits=k, limit=0)
                found = sorted((normalize(*hit.record.values()), hit.edits) for hit in hits)
                assert found == sorted((place, edits) for place, edits, _ in expected), query
            median, p99, memory = _in_own_process("time_ours", path, asked, k)
            spell, _, spell_memory = _in_own_process("time_symspell", source, asked, k)
            scanned = statistics.median(scan_times)
            table.append(
                [
                    k,
                    f"{median:.2f}",
                    f"{p99:.2f}",
                    f"{scanned:.1f}",
                    f"{scanned / median:.0f}x",
                    f"{spell:.2f}",
                    f"{memory:.0f}",
                    f"{spell_memory:.0f}",
                    f"{memory / spell_memory:.2f}",
                ]
            )
    header = ["k", "median ms", "p99 ms", "RapidFuzz ms", "our speed", "symspellpy ms"]
    print_table("Whole-value search of places", [*header, "MB", "symspellpy MB", "ratio"], table)


def join() -> None:
    from rapidfuzz import process
    from rapidfuzz.distance import Levenshtein

    names, table = read_lines(SHARED / "strings/surnames.txt"), []
    for k in (1, 2):
        start = time.process_time()
        left, right, _ = self_join(names, k, "levenshtein", 1)
        ours, peer, pairs = time.process_time() - start, 0.0, []
        for first in range(0, len(names), _CDIST_ROWS):
            start = time.process_time()
            rows, rest = names[first : first + _CDIST_ROWS], names[first:]
            edits = process.cdist(
                rows, rest, scorer=Levenshtein.distance, score_cutoff=k, dtype=np.uint8
            )
            peer += time.process_time() - start
            a, b = np.divmod(np.flatnonzero(edits <= k), len(rest))
            pairs.append(((a + first) * len(names) + b + first)[a < b])
        assert np.array_equal(np.sort(left * np.int64(len(names)) + right), np.concatenate(pairs))
        table.append([k, f"{len(left):,}", f"{ours:.2f}", f"{peer:.1f}", f"{peer / ours:.0f}x"])
    print_table("Self-join of surnames", ["k", "pairs", "CPU s", "cdist s", "our speed"], table)


if __name__ == "__main__":
    run_cases(
        {case.__name__: case for case in (quality, graded, nonsense, warm, scale, whole, join)}
    )
