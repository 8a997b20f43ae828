"""The files that ``fuzzydedup align`` reads: a sequence, and a table of substitution scores."""

import sys
from pathlib import Path

from fuzzydedup.errors import DataError


def read_sequence(file: str) -> str:
    """A file's text without its last line end, or the one sequence of a FASTA file."""
    text = _read(file)
    if not text.lstrip().startswith(">"):
        return text.removesuffix("\n")
    lines = text.lstrip().split("\n")
    if (records := sum(line.startswith(">") for line in lines)) > 1:
        raise DataError(f"{file} holds {records:,} FASTA sequences. Give a file with only one.")
    return "".join("".join(line.split()) for line in lines if not line.startswith((">", ";")))


def read_substitutions(file: str) -> dict[tuple[str, str], float]:
    """A square table as BLOSUM62 is distributed: a line of characters, then a row for each."""
    heads: list[str] = []
    scores: dict[tuple[str, str], float] = {}
    for number, line in enumerate(_read(file).split("\n"), 1):
        cells = line.split()
        if not cells or line.startswith("#"):
            continue
        if not heads:
            heads = cells
            continue
        try:
            scores |= {(cells[0], y): float(v) for y, v in zip(heads, cells[1:], strict=True)}
        except ValueError:
            raise DataError(
                f"{file}, line {number}: a row is a character and then {len(heads)} numbers, one "
                "for each character of the first line."
            ) from None
    if not scores:
        raise DataError(f"{file} holds no scores. It needs a line of characters, then their rows.")
    return scores


def _read(file: str) -> str:
    data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    try:
        return data.decode("utf-8-sig").replace("\r\n", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise DataError(f"{file}, line {line}: this is not UTF-8. Save it as UTF-8.") from None
