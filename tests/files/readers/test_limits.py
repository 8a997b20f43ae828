import gzip
import json
import tracemalloc
import zipfile

import pytest

from fuzzydedup.errors import DataError
from fuzzydedup.files import limits, open_table


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("t.csv", "id,name\n1,{}\n"),
        ("t.csv", "id,name\n" + "1,a\n" * 500 + "2,{}\n"),
        ("t.txt", "a\n{}\n"),
        ("t.json", '[{{"name": "{}"}}]'),
        ("t.jsonl", '{{"name": "{}"}}'),
    ],
    ids=["csv", "late in a csv", "lines", "json", "jsonl"],
)
def test_a_huge_cell_is_read_up_to_the_limit(read, name, template):
    cell = "x" * 2_000_000
    assert read(template.format(cell), name).rows[-1][-1] == cell
    with pytest.raises(DataError, match=r"line \d+: the row is over the limit of 16,000,000"):
        read(template.format("x" * (limits.MAX_ROW_CHARACTERS + 1)), name)


def test_columns(read):
    names = [f"c{i}" for i in range(limits.MAX_COLUMNS)]
    assert read(",".join(names) + "\n" + ",".join("1" * len(names))).columns == names
    with pytest.raises(DataError, match="more columns than the limit"):
        read(",".join(names) + ",more\n")
    with pytest.raises(DataError, match="line 10001: there are more columns"):
        read("".join(f'{{"{name}": 1}}\n' for name in [*names, "more"]), "t.jsonl")


@pytest.mark.parametrize("name", ["t.json", "t.jsonl"])
@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ('{"a":', "}")])
def test_json_depth(read, name, opening, closing):
    def nested(depth):
        record = f'{{"id": 1, "a": {opening * depth}1{closing * depth}}}'
        return f"[{record}]" if name == "t.json" else record

    assert len(read(nested(limits.MAX_DEPTH - 1), name).rows) == 1
    for depth in (limits.MAX_DEPTH + 1, 100_000):
        with pytest.raises(DataError, match="nested deeper than the limit of 64"):
            read(nested(depth), name)


def test_expansion(read, load, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_ALLOWANCE", 2**20)
    filler = b"a,b\n" * 2**21
    with pytest.raises(DataError, match="200 times its size"):
        read(gzip.compress(filler), "t.csv.gz")
    with zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", filler)
    with pytest.raises(DataError, match="200 times its size"):
        load("t.xlsx")


@pytest.mark.parametrize("name", ["t.csv", "t.json"])
def test_memory_does_not_grow_with_the_file(folder, name):
    def peak(rows):
        record = {"id": "1", "note": "long " * 800}
        csv_text = "id,note\n" + f"1,{record['note']}\n" * rows
        (folder / name).write_text(csv_text if name == "t.csv" else json.dumps([record] * rows))
        tracemalloc.start()
        with open_table(name) as table:
            assert sum(map(len, table.batches())) == rows
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(12_000) < 1.5 * peak(4_500)
