"""A text file with its encoding settled, read in pieces of bounded size."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from fuzzydedup.files import limits
from fuzzydedup.files.bad_bytes import MARK_ERRORS, first_mark
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.documents import GIVE_TABLE
from fuzzydedup.files.readers.text.encoding import detect, evident_encoding

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

BLOCK_CHARACTERS = 2**18  # so that the cells of a block stay in the cache

_CONTROLS = re.compile("[\x00-\x08\x0e-\x1a]")
_QUOTED_OR_LINE_END = re.compile(r'(?<![^,;\t|])(?:"[^"]*")+|(\r\n?|\n)')
_NO_CHARACTERS = re.compile("[\ue000-\uf8ff\ufffd]")  # private, or not decoded
_TAIL_BYTES = 2**13


class _Head(io.FileIO):
    """A file that ends early, for a buffered reader that reads it in pieces."""

    def __init__(self, file: Path, end: int) -> None:
        super().__init__(file)
        self._end = end

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        return super().readinto(memoryview(buffer)[: max(self._end - self.tell(), 0)])


class TextFile:
    def __init__(self, file: Path, reading: Reading) -> None:
        self._file = file
        self._reading = reading
        self._encoding = reading.options.encoding or self._guess_encoding()
        self._end: int | None = None
        reading.total = file.stat().st_size
        with self.open() as stream:
            self.start = stream.read(4096)

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """The text after any byte-order mark, with its line ends as they are."""
        raw = io.FileIO(self._file) if self._end is None else _Head(self._file, self._end)
        with io.TextIOWrapper(io.BufferedReader(raw), self._encoding, MARK_ERRORS, "") as stream:
            try:
                first = stream.read(1)
            except UnicodeError as error:  # utf-16 and utf-32 insist on a mark
                problem = f"it does not begin as {self._encoding} does"
                raise self._reading.error(problem, "Leave --encoding out") from error
            if first != "\ufeff":
                stream.seek(0)
            yield stream

    def line_end(self) -> str | None:
        """The first that is in no quoted cell, since a cell's own line breaks are often others."""
        with self.open() as stream:
            start = stream.read(len(self.start)) + stream.readline(limits.MAX_ROW_CHARACTERS)
        return next((found[1] for found in _QUOTED_OR_LINE_END.finditer(start) if found[1]), None)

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

    def blocks(self) -> Iterator[str]:
        """The whole text, cut at line ends unless a line is over the limit."""
        with self.open() as stream:
            while block := stream.read(BLOCK_CHARACTERS):
                yield block + stream.readline(limits.MAX_ROW_CHARACTERS)

    def may_hold_backslash(self) -> bool:
        """Judged on the bytes, which takes a small part of the time that decoding them would."""
        chunk = bytearray(BLOCK_CHARACTERS)
        with self._file.open("rb", buffering=0) as stream:
            sizes = iter(lambda: stream.readinto(chunk), 0)
            return any(chunk.find(b"\\", 0, size) >= 0 for size in sizes)

    def last_lines(self) -> list[str]:
        """Those that are whole in the last few thousand bytes."""
        with self._file.open("rb") as stream:
            start = max(stream.seek(0, io.SEEK_END) - _TAIL_BYTES, 0) // 4 * 4
            stream.seek(start)
            tail = stream.read().decode(self._encoding, "replace")
        return io.StringIO(tail, newline="").readlines()[bool(start) :]

    def leave_out(self, ending: str) -> bool:
        """End the file before this text, if its last bytes are just that."""
        data = ending.encode(self._encoding, "replace")[len("".encode(self._encoding)) :]
        with self._file.open("rb") as stream:
            end = stream.seek(max(stream.seek(0, io.SEEK_END) - len(data), 0))
            if stream.read() == data:
                self._end = end
        return self._end is not None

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
