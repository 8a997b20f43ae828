"""The streaming JSON reader against the json module, which reads a text whole."""

import json
import re

from fuzzydedup.errors import DataError, NotFoundError
from tests.fuzz.inputs import mutated, rounds, text

PIECES = [*'{}[],:"\\ \n\tab01-.e', "null", "true", "\\u00e9", "\\ud83d", '"name":', "{}", "[]"]
BYTES = [*(piece.encode() for piece in PIECES), b"\xff", b"\xc3", b"\xef\xbb\xbf", b"[" * 2000]
NAMES = ["id", "name", "city", "price"]


def scalar(rng):
    number = rng.choice([rng.randint(-9, 9), rng.getrandbits(90), rng.uniform(-1, 1) ** 41])
    return rng.choice([None, True, False, number, number, *[text(rng, PIECES, 9)] * 3])


def nested(rng, depth=3):
    if not depth or rng.random() < 0.6:
        return scalar(rng)
    items = [nested(rng, depth - 1) for _ in range(rng.randint(0, 3))]
    return rng.choice([items, dict(zip(NAMES, items, strict=False))])


def records(rng, value):
    names = NAMES[: rng.randint(2, 4)]
    return [{name: value(rng) for name in names} for _ in range(rng.randint(2, 6))]


def dumped(rng, value, indents=(None, None, 0, 3, "\t")):
    separators = rng.choice([(",", ":"), (", ", ": "), (" ,  ", "\t: ")])
    is_ascii = rng.random() < 0.5
    return json.dumps(
        value, indent=rng.choice(indents), separators=separators, ensure_ascii=is_ascii
    )


def in_any_layout(rng, rows):
    names, values = list(rows[0]), [list(row.values()) for row in rows]
    layouts = [
        lambda: dumped(rng, rows),
        lambda: dumped(rng, {"total": scalar(rng), "rows": rows, "tags": [1, "]"], "next": {}}),
        lambda: dumped(rng, {name: [row[name] for row in rows] for name in names}),
        lambda: dumped(rng, {"columns": names, "data": values}),
        lambda: "\n".join(dumped(rng, row, [None]) for row in rows),
        lambda: rng.choice(["", " ", "\r\n"]).join(dumped(rng, row, [1]) for row in rows),
    ]
    return rng.choice(layouts)()


def cell(value):
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def test_each_layout_gives_the_same_table(rng, read):
    for _ in rounds(400):
        rows = records(rng, scalar)
        content = in_any_layout(rng, rows)
        expected = list(rows[0]), [list(map(cell, row.values())) for row in rows]
        assert read(content.encode(), "t.json", encoding="utf-8") == expected, content


def test_nested_values_come_through_whole(rng, read):
    for _ in rounds(200):
        rows = [{"id": [nested(rng)]} for _ in range(rng.randint(1, 5))]
        content = dumped(rng, rows)
        _, found = read(content.encode(), "t.json", encoding="utf-8")
        assert [{"id": json.loads(value)} for (value,) in found] == rows, content


def test_a_damaged_list_is_not_json_only_if_the_json_module_says_so(rng, read):
    """Two things pass that the module refuses: a comma after the last item, and more lists."""
    verdicts = set()
    for _ in rounds(600):
        content = "[ " + mutated(rng, dumped(rng, records(rng, scalar))[1:], PIECES)
        try:
            whole, fault = json.loads(content, strict=False), None
        except json.JSONDecodeError as error:
            whole, fault = None, error
        try:
            _, rows = read(content.encode(), "t.json", encoding="utf-8")
        except DataError as error:
            if "not valid JSON" in str(error):
                assert fault, content
                assert int(re.search(r"line (\d+)", str(error))[1]) >= fault.lineno - 1, content
                verdicts.add("refused")
        else:
            if fault:
                rest = content[fault.pos :]
                assert fault.msg == "Extra data" or re.match(r",?\s*\]", rest), content
            else:
                assert len(rows) == len(whole), content
                verdicts.add("read")
    assert verdicts == {"read", "refused"}


def test_any_bytes_give_rows_or_an_error_that_names_the_file(rng, read):
    for _ in rounds(600):
        sound = in_any_layout(rng, records(rng, rng.choice([scalar, nested])))
        data, name = mutated(rng, sound.encode(), BYTES), rng.choice(["t.json", "t.jsonl"])
        options = {"rejects": rng.choice([None, "bad.csv"]), "table": rng.choice([None, "rows"])}
        try:
            columns, rows = read(data, name, encoding="utf-8", **options)
        except DataError as error:
            assert name in str(error), data
        except NotFoundError as error:
            assert 'no list "rows"' in str(error), data
        else:
            assert all(columns) and len(set(columns)) == len(columns), data
            stored = json.dumps([columns, rows], ensure_ascii=False).encode()
            assert b"is not valid" not in stored, data  # a complaint is no cell
