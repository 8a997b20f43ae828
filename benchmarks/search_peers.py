"""The peers of ``benchmarks.search``, and the timing that all sides share.

Run as a module it does one job in a process of its own, so that its memory can be measured.
"""

import csv
import json
import re
import sqlite3
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import closing
from itertools import pairwise, product
from pathlib import Path

Search = Callable[[str], object]

_LONGEST_RUN = 4
_WARMING = 10
_TURN = 50


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()


def latencies(search: Search, queries: list[str]) -> tuple[float, float]:
    """The median and the 99th percentile of ``first_times``."""
    (times,) = first_times([search], queries)
    return statistics.median(times), statistics.quantiles(times, n=100)[-1]


def first_times(searches: list[Search], queries: list[str]) -> list[list[float]]:
    """Each side's milliseconds for each query, asked for the first time.

    Every tenth query warms the sides up and is not timed. They take turns on a few of the rest.
    """
    distinct = list(dict.fromkeys(queries))
    for search, query in product(searches, distinct[::_WARMING]):
        search(query)
    del distinct[::_WARMING]
    times: list[list[float]] = [[] for _ in searches]
    for first in range(0, len(distinct), _TURN):
        for (search, own), query in product(
            zip(searches, times, strict=True), distinct[first : first + _TURN]
        ):
            start = time.perf_counter()
            search(query)
            own.append(1000 * (time.perf_counter() - start))
    return times


def tantivy_search(products: Path, *, joined: bool) -> Callable[[str], list[str]]:
    """Fuzzy terms with swaps, exact terms scored higher, the last word a prefix; records fetched.

    ``joined`` is the slower and better set-up: runs of two to four words are also indexed as one
    term, and neighbouring words of the query are also tried as one.
    """
    from tantivy import Document, Index, Occur, Query, SchemaBuilder

    builder = SchemaBuilder()
    builder.add_text_field("id", stored=True, tokenizer_name="raw")
    builder.add_text_field("name", stored=True)
    builder.add_text_field("runs")
    schema = builder.build()
    index = Index(schema)
    writer = index.writer(num_threads=1)
    for row in read_rows(products):
        words = _words(row["name"])
        sizes = range(2, _LONGEST_RUN + 1) if joined else ()
        runs = ["".join(words[i : i + n]) for n in sizes for i in range(len(words) - n + 1)]
        writer.add_document(Document(id=row["id"], name=row["name"], runs=" ".join(runs)))
    writer.commit()
    index.reload()
    searcher = index.searcher()

    def spellings(word: str, *, last: bool) -> Query:
        edits = (len(word) >= 3) + (len(word) >= 7)
        ways = [Query.term_query(schema, "name", word)]
        ways.append(Query.fuzzy_term_query(schema, "name", word, edits))
        if joined:
            ways.append(Query.term_query(schema, "runs", word))
        if joined and edits > 1:  # so that one typo ranks above two
            ways.append(Query.fuzzy_term_query(schema, "name", word, 1))
        if last:
            ways.append(Query.fuzzy_term_query(schema, "name", word, 0, prefix=True))
        return Query.boolean_query([(Occur.Should, way) for way in ways])

    def search(text: str) -> list[str]:
        words = _words(text)
        clauses = [spellings(word, last=i == len(words) - 1) for i, word in enumerate(words)]
        for i, pair in enumerate(map("".join, pairwise(words)) if joined else ()):
            for either in (i, i + 1):
                ways = [clauses[either], Query.term_query(schema, "name", pair)]
                clauses[either] = Query.disjunction_max_query(ways)
        for occur in (Occur.Must, Occur.Should):
            query = Query.boolean_query([(occur, clause) for clause in clauses])
            if hits := searcher.search(query, 10, count=False).hits:
                return [searcher.doc(address).to_dict()["id"][0] for _, address in hits]
        return []

    return search


def bm25_search(products: Path, limit: int) -> Callable[[str], list[str]]:
    """Any word, with English stemming. The first column after the id counts twice."""
    from tantivy import Document, Index, SchemaBuilder

    rows, builder = read_rows(products), SchemaBuilder()
    _, *fields = rows[0]
    builder.add_text_field("id", stored=True, tokenizer_name="raw")
    for field in fields:
        builder.add_text_field(field, tokenizer_name="en_stem")
    index = Index(builder.build())
    writer = index.writer(num_threads=1)
    for row in rows:
        writer.add_document(Document(**row))
    writer.commit()
    index.reload()
    searcher = index.searcher()

    def search(text: str) -> list[str]:
        query = index.parse_query(" ".join(_words(text)), fields, field_boosts={fields[0]: 2.0})
        return [searcher.doc(at).to_dict()["id"][0] for _, at in searcher.search(query, limit).hits]

    return search


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def build_fts5(products: str, database: str, *fields: str) -> None:
    """Read a CSV file into a trigram table, with the same columns searchable as ours."""
    with Path(products).open(newline="", encoding="utf-8") as file:
        rows = csv.reader(file)
        header = next(rows)
        columns = ", ".join(f'"{c}"' + ("" if c in fields else " UNINDEXED") for c in header)
        with closing(sqlite3.connect(database)) as connection, connection:
            connection.execute(f"CREATE VIRTUAL TABLE t USING fts5({columns}, tokenize='trigram')")
            connection.executemany(f"INSERT INTO t VALUES ({', '.join('?' * len(header))})", rows)


def time_symspell(strings: str, queries: str, max_edits: str) -> None:
    from symspellpy import SymSpell, Verbosity

    speller = SymSpell(max_dictionary_edit_distance=int(max_edits))
    for string in read_lines(Path(strings)):
        speller.create_dictionary_entry(string, 1)
    _report(lambda query: speller.lookup(query, Verbosity.ALL), queries)


def time_ours(store: str, queries: str, max_edits: str) -> None:
    import fuzzydedup

    search = fuzzydedup.Store(store).collection(None).search
    _report(lambda query: search(query, mode="whole", max_edits=int(max_edits), limit=0), queries)


def _report(search: Callable[[str], object], queries: str) -> None:
    """Print the latencies, and the peak memory in MB that Linux has seen for this program."""
    median, p99 = latencies(search, read_lines(Path(queries)))
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    print(json.dumps([median, p99, int(peak[0]) / 1024]))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
