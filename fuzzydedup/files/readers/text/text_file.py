"""A text file with its encoding settled, read in pieces of bounded size."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from fuzzydedup.files import limits
from fuzzydedup.files.bad_bytes import MARK_ERRORS, first_mark
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.documents import GIVE_TABLE
from fuzzydedup.files.readers.text.encoding import detect, evident_encoding

BLOCK_CHARACTERS = 2**18  # so that the cells of a block stay in the cache

_CONTROLS = re.compile("[\x00-\x08\x0e-\x1a]")
_NO_CHARACTERS = re.compile("[\ue000-\uf8ff\ufffd]")  # private, or not decoded


class TextFile:
    def __init__(self, file: Path, reading: Reading) -> None:
        self._file = file
        self._reading = reading
        self._encoding = reading.options.encoding or self._guess_encoding()
        reading.total = file.stat().st_size
        with self.open() as stream:
            self.start = stream.read(4096)

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """The text after any byte-order mark, with its line ends as they are."""
        with self._file.open(encoding=self._encoding, errors=MARK_ERRORS, newline="") as stream:
            try:
                first = stream.read(1)
            except UnicodeError as error:  # utf-16 and utf-32 insist on a mark
                problem = f"it does not begin as {self._encoding} does"
                raise self._reading.error(problem, "Leave --encoding out") from error
            if first != "\ufeff":
                stream.seek(0)
            yield stream

    def next_line(self, stream: TextIO, number: int) -> str:
        """The line that has this number, or "" at the end."""
        line = stream.readline(limits.MAX_ROW_CHARACTERS + 1)
        if len(line) > limits.MAX_ROW_CHARACTERS:
            raise self._reading.error(limits.row_too_long(), "Check that this is a table", number)
        return line

    def lines(self, stream: TextIO) -> Iterator[tuple[int, str]]:
        number = 1
        while line := self.next_line(stream, number):
            yield number, line
            number += 1

    def report_progress(self, stream: TextIO) -> None:
        self._reading.done = stream.buffer.tell()

    def bad_bytes(self, text: str) -> tuple[str, str] | None:
        """The problem and the advice, if a text holds bytes that could not be decoded."""
        if (byte := first_mark(text)) is None:
            return None
        problem = f"the byte {byte} is not valid {self._encoding}"
        return problem, "Correct it, name the file's encoding with --encoding"

    def _is_binary(self) -> bool:
        """Text may have stray control characters or bad bytes, but not many, nor some of both."""
        with self._file.open("rb") as stream:
            start = stream.read(4096)
        encoding = evident_encoding(start) or "utf-8"
        text = start.decode(encoding, "replace").replace(
            self._reading.options.delimiter or ",", ","
        )
        controls = len(_CONTROLS.findall(text))
        if encoding != "utf-8":  # where chance makes few controls, and nearly all bytes decode
            return controls + len(_NO_CHARACTERS.findall(text)) > max(8, len(text) / 20)
        unknown = text.count("\ufffd")
        return controls > max(16, len(text) / 20) or min(controls, unknown) > max(2, len(text) / 40)

    def _guess_encoding(self) -> str:
        reading = self._reading
        if self._is_binary():
            raise reading.error("it is binary data in no format that can be read", GIVE_TABLE)
        encoding = detect(self._file)
        if encoding is None:
            problem = "it is not UTF-8, and its encoding cannot be told"
            raise reading.error(problem, "Name it with --encoding, such as --encoding cp1252")
        if encoding.evidence is not None:
            reading.note(
                f"read as {encoding.name}, which gives {encoding.evidence!r}; --encoding overrules"
            )
        return encoding.name
