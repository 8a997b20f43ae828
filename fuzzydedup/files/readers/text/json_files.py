"""Reading JSON and JSON Lines, one record at a time.

A JSON file is a list of records, an object that holds such a list, or records one after another.
The standard decoder parses each record; only the brackets and commas around them are followed
here, so that memory does not grow with the file. Numbers keep their spelling. Only an object
of columns (``json_columns.py``) is held whole.
"""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from fuzzydedup.errors import DataError, listed
from fuzzydedup.files import limits
from fuzzydedup.files.readers.dicts import Record, read_records
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.json_columns import Lists, records_of
from fuzzydedup.files.readers.text.text_file import BLOCK_CHARACTERS, TextFile
from fuzzydedup.files.table import Contents
from fuzzydedup.files.values import BadRecordError, Numeral, keep_repeats
from fuzzydedup.names import unknown

_SPACE = re.compile(r"[ \t\r\n]*")
_JSON_START = re.compile(r'\s*(\{\s*"[^\n]*"\s*:|\[\s*(\{|\]\s*$|"[^\n]*"\s*(,\s*\n|\]\s*$)))')
_ADVICE = "Correct the JSON"
_NUMBER_TAIL = len("e+")  # what can follow a number that is only the start of a longer one


class _Layout(NamedTuple):
    key: str | None = None
    """Under which the records are, if the file is one object that wraps them."""
    in_columns: bool = False


def looks_like_json(start: str) -> bool:
    return _JSON_START.match(start) is not None


def read_json(text: TextFile, format: str | None, reading: Reading) -> Contents:
    if _is_one_record_a_line(text, format):
        return read_records(_line_records(text), reading)
    layout = _Layout()
    if format != "jsonl":
        with text.open() as stream:
            layout = _find_layout(_Scanner(text, stream, reading), reading)
    with text.open() as stream:
        scanner = _Scanner(text, stream, reading)
        if layout.in_columns:
            return read_records(records_of(scanner.lists(), reading), reading)
        return read_records(scanner.records(layout.key), reading)


_DECODER = json.JSONDecoder(
    object_pairs_hook=keep_repeats, parse_int=Numeral, parse_float=Numeral, strict=False
)


def _is_one_record_a_line(text: TextFile, format: str | None) -> bool:
    first, _, rest = text.start.lstrip().partition("\n")
    first = first.rstrip()
    if format == "jsonl":
        return first not in ("{", "[") and not first.startswith("[{")
    return first.startswith("{") and first.endswith("}") and rest.lstrip().startswith("{")


def _line_records(text: TextFile) -> Iterator[Record]:
    with text.open() as stream:
        for number, line in text.lines(stream):
            if not line.isspace():
                yield Record(number, _decode_line(text, line), line)


def _decode_line(text: TextFile, line: str) -> object:
    if fault := text.bad_bytes(line):
        return BadRecordError(*fault)
    try:
        return _DECODER.decode(line.rstrip("\r\n").lstrip("\ufeff"))
    except json.JSONDecodeError as error:
        return BadRecordError(f"{_explain(error)} at character {error.pos + 1}", _ADVICE)
    except RecursionError:
        return BadRecordError(limits.too_deep(), "Flatten the record")


def _explain(error: json.JSONDecodeError) -> str:
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"this is not valid JSON: {cause[0].lower()}{cause[1:]}"


def _find_layout(scanner: "_Scanner", reading: Reading) -> _Layout:
    if scanner.peek() != "{":
        return _Layout()
    lists: list[str] = []  # of objects
    others: set[type] = set()
    for key in scanner.names():
        if scanner.peek() != "[":
            others.add(type(scanner.value().value))
        elif {isinstance(item.value, dict) for item in scanner.items()} <= {True}:
            lists.append(key)
        else:
            others.add(list)
    if scanner.peek():
        return _Layout()
    if lists or reading.options.table is not None:
        return _Layout(_choose_list(lists, reading))
    if others == {dict}:
        problem = "it is an object of objects, which could be rows or columns"
        raise reading.error(problem, 'Write a list of records: [{"column": value, ...}, ...]')
    if list in others and len(others) > 1:
        reading.note("it is one object with no list of records, so it is read as a single record")
    return _Layout(in_columns=others == {list})


def _choose_list(lists: list[str], reading: Reading) -> str:
    reading.section, reading.sections = reading.options.table or next(iter(lists), None), lists
    if (wanted := reading.options.table) is not None:
        if wanted not in lists:
            raise unknown("list", wanted, lists)
        return wanted
    if len(lists) > 1:
        raise reading.error(f"it has several lists: {listed(lists)}", "Choose one with --table")
    reading.note(f"the records are the list {lists[0]!r}; --input-format jsonl overrules")
    return lists[0]


class _Scanner:
    """A window that slides over a JSON text."""

    def __init__(self, text: TextFile, stream: TextIO, reading: Reading) -> None:
        self._text, self._stream, self._reading = text, stream, reading
        self._window = ""
        self._at = 0
        self._line = 1

    def records(self, key: str | None) -> Iterator[Record]:
        while start := self.peek():
            if key is not None:
                yield from self._wrapped_records(key)
            elif start == "[":
                yield from self.items()
            else:
                yield self.value()

    def _wrapped_records(self, wanted: str) -> Iterator[Record]:
        for key in self.names():
            for record in self.items() if self.peek() == "[" else [self.value()]:
                if key == wanted:
                    yield record

    def lists(self) -> Lists:
        """The object that begins here, all of whose values are lists."""
        return [(key, list(self.items())) for key in self.names()]

    def items(self) -> Iterator[Record]:
        """The values of the list that begins here."""
        for _ in self._members("[", "]"):
            yield self.value()

    def names(self) -> Iterator[str]:
        """The keys of the object that begins here. The caller reads the value after each."""
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                raise self._unexpected("a key in double quotes")
            key = self.value()
            if isinstance(key.value, BadRecordError):
                problem, advice = key.value.args
                raise self._reading.error(problem, advice, key.position)
            self._expect(":")
            yield str(key.value)

    def _members(self, opening: str, closing: str) -> Iterator[None]:
        self._expect(opening)
        while self.peek() != closing:
            yield
            if self.peek() != closing:
                self._expect(",", f"',' or '{closing}'")
        self._expect(closing)

    def peek(self) -> str:
        """The next character that is not white space, or "" at the end."""
        while True:
            space = _SPACE.match(self._window, self._at)
            assert space is not None
            self._advance(space.end())
            if self._at < len(self._window) or not self._read_more():
                return self._window[self._at : self._at + 1]

    def value(self) -> Record:
        self.peek()
        while True:
            try:
                value, end = _DECODER.raw_decode(self._window, self._at)
            except json.JSONDecodeError as error:
                is_cut = error.msg.startswith("Unterminated") or error.pos + 16 > len(self._window)
                if is_cut and self._read_more():
                    continue
                self._advance(error.pos)
                raise self._reading.error(_explain(error), _ADVICE, self._line) from error
            except RecursionError as error:
                advice = "Flatten the record"
                raise self._reading.error(limits.too_deep(), advice, self._line) from error
            if end + _NUMBER_TAIL < len(self._window) or not self._read_more():
                break
        text, line = self._window[self._at : end], self._line
        self._advance(end)
        fault = self._text.bad_bytes(text)
        return Record(line, BadRecordError(*fault) if fault else value, text)

    def _expect(self, character: str, described: str | None = None) -> None:
        if self.peek() != character:
            raise self._unexpected(described or f"'{character}'")
        self._at += 1

    def _unexpected(self, wanted: str) -> DataError:
        found = repr(self.peek()) if self.peek() else "the end of the file"
        problem = f"this is not valid JSON: expecting {wanted} but found {found}"
        return self._reading.error(problem, _ADVICE, self._line)

    def _advance(self, to: int) -> None:
        self._line += self._window.count("\n", self._at, to)
        self._at = to

    def _read_more(self) -> bool:
        """Double what is left to parse, so that a long record costs linear time."""
        unparsed = len(self._window) - self._at
        if unparsed > limits.MAX_ROW_CHARACTERS:
            advice = "Put the records in a list at the top of the file"
            raise self._reading.error(limits.row_too_long(), advice, self._line)
        more = self._stream.read(max(BLOCK_CHARACTERS, unparsed))
        if more:
            self._window, self._at = self._window[self._at :] + more, 0
        return bool(more)
