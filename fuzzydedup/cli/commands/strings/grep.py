"""``fuzzydedup grep``.

Input is read as it arrives, in blocks of whole lines. It is taken as UTF-8, and bytes that are not
count as a character each and go into a pipe unchanged.
"""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from fuzzydedup.cli.options.input import Metric, MetricOption
from fuzzydedup.cli.terminal.console import complain, note, printable
from fuzzydedup.dp.find import find, matching_lines
from fuzzydedup.errors import DataError

_BLOCK_BYTES = 1 << 18


def _flag(short: str, long: str, help: str) -> Any:
    return typer.Option(long, short, help=help)


@dataclass(frozen=True, kw_only=True)
class Flags:
    """The flags that mean what they do in grep."""

    ignore_case: Annotated[bool, _flag("-i", "--ignore-case", "Ignore case.")] = False
    invert_match: Annotated[bool, _flag("-v", "--invert-match", "Take the other lines.")] = False
    line_number: Annotated[bool, _flag("-n", "--line-number", "Number the lines.")] = False
    count: Annotated[bool, _flag("-c", "--count", "Print only how many lines match.")] = False
    files_with_matches: Annotated[
        bool, _flag("-l", "--files-with-matches", "Print only the names of files that match.")
    ] = False
    only_matching: Annotated[
        bool, _flag("-o", "--only-matching", "Print only the matches, one a line.")
    ] = False


def grep(
    pattern: Annotated[str, typer.Argument(metavar="PATTERN", help="Plain text to look for.")],
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="Files to read. Default, or -: standard input."),
    ] = None,
    *,
    max_edits: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="K", help="The edits allowed. Default: 1, or 0 for a single character."
        ),
    ] = None,
    metric: MetricOption = Metric.osa,
    flags: Flags,
) -> None:
    """Print the lines that hold something close to a pattern.

    Exits with 0 if a line was found, 1 if none was, and 2 on trouble.

    \b
    Examples:
      fuzzydedup grep -n receive notes.txt
      cat server.log | fuzzydedup grep -i --max-edits 2 "connection refused"
    """
    if max_edits is None:
        max_edits = int(len(pattern) > 1)
    if 0 < len(pattern) <= max_edits:
        note([f"With --max-edits {max_edits}, a pattern this short matches every line."])
    files = files or ["-"]
    search = _Search(pattern, max_edits, metric.value, flags, named=len(files) > 1)
    found = trouble = False
    for file in files:
        try:
            found |= search.report(file)
        except DataError as error:
            complain(str(error))
            trouble = True
    if trouble or not found:
        raise typer.Exit(2 if trouble else 1)


class _Search:
    def __init__(
        self, pattern: str, max_edits: int, metric: str, flags: Flags, *, named: bool
    ) -> None:
        self.flags, self.named, self.max_edits, self.metric = flags, named, max_edits, metric
        self.pattern = self._fold(pattern)
        self.on_terminal = sys.stdout.isatty()
        self.coloured = self.on_terminal and not os.environ.get("NO_COLOR")

    def report(self, file: str) -> bool:
        """Print what the flags ask for, and say whether any line was taken."""
        name = self._paint("(standard input)" if file == "-" else file, "magenta")
        prefix = f"{name}:" if self.named else ""
        total, first_line = 0, 1
        for block in _blocks(file):
            taken = self._take(block)
            total += len(taken)
            if taken and self.flags.files_with_matches:
                _write([name])
                return True
            if taken and not self.flags.count:
                lines = block.split("\n")
                _write(
                    prefix + self._number(first_line + i) + part
                    for i in taken
                    for part in self._parts(lines[i])
                )
            first_line += block.count("\n") + 1
        if self.flags.count and not self.flags.files_with_matches:
            _write([f"{prefix}{total}"])
        return total > 0

    def _take(self, block: str) -> Sequence[int]:
        found = matching_lines(
            self.pattern, self._fold(block), max_edits=self.max_edits, metric=self.metric
        )
        if self.flags.invert_match:
            return sorted(set(range(block.count("\n") + 1)).difference(found))
        return found

    def _fold(self, text: str) -> str:
        """Fold case a character for a character, so that positions hold."""
        if not self.flags.ignore_case:
            return text
        if len(folded := text.casefold()) == len(text):
            return folded
        return text.translate({ord(char): _fold_char(char) for char in set(text)})

    def _parts(self, line: str) -> list[str]:
        """What to print of a line that was taken."""
        if not (self.flags.only_matching or self.on_terminal):
            return [line]
        line = line.removesuffix("\r")
        matches = find(self.pattern, self._fold(line), max_edits=self.max_edits, metric=self.metric)
        if self.flags.only_matching:
            return [self._paint(line[start:end], "red") for start, end, _ in matches if end]
        shown, done = "", 0
        for start, end, _ in matches:
            shown += printable(line[done:start]) + self._paint(line[start:end], "red")
            done = end
        return [shown + printable(line[done:])]

    def _number(self, line: int) -> str:
        return self._paint(str(line), "green") + ":" if self.flags.line_number else ""

    def _paint(self, text: str, colour: str) -> str:
        if self.on_terminal:
            text = printable(text)
        return typer.style(text, fg=colour, bold=colour == "red") if self.coloured else text


def _fold_char(char: str) -> str:
    """Where folding would give several characters, as for ẞ and İ, lower case must do."""
    return folded if len(folded := char.casefold()) == 1 else char.lower()[0]


def _blocks(file: str) -> Iterator[str]:
    """Runs of whole lines, each run without its last newline."""
    pending = bytearray()
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            while data := cast(BufferedIOBase, stream).read1(_BLOCK_BYTES):
                lines, newline, rest = data.rpartition(b"\n")
                if newline:
                    yield (pending + lines).decode(errors="surrogateescape")
                    pending.clear()
                pending += rest
    except OSError as error:
        raise DataError(f"{file}: {error.strerror}.") from None
    if pending:
        yield pending.decode(errors="surrogateescape")


def _write(lines: Iterable[str]) -> None:
    text = "".join(line + "\n" for line in lines)
    sys.stdout.buffer.write(text.encode(errors="surrogateescape"))
    sys.stdout.buffer.flush()
