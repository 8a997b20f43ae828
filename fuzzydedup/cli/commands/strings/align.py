"""``fuzzydedup align``."""

import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import islice
from typing import Annotated, Any

import typer

from fuzzydedup.cli.commands.strings.align_input import read_sequence, read_substitutions
from fuzzydedup.cli.terminal.console import console, tell
from fuzzydedup.dp.alignment import align as scored
from fuzzydedup.dp.paths import distance_table, edit_script, edit_scripts
from fuzzydedup.dp.script import Edit, EditScript, aligned
from fuzzydedup.errors import UsageError

_LONGEST_IN_TABLE = 200  # characters; no screen shows more


class AlignMetric(StrEnum):
    osa = "osa"
    levenshtein = "levenshtein"
    indel = "indel"


class AlignFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    jsonl = "jsonl"


def _edits(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, **settings, rich_help_panel="Edit distance")


def _scores(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, **settings, rich_help_panel="Scored alignment (any of these)")


@dataclass(frozen=True, kw_only=True)
class Editing:
    """The options of an alignment by fewest edits."""

    metric: Annotated[
        AlignMetric | None,
        _edits(
            metavar="NAME",
            help="osa (the default), levenshtein (no swaps) or indel (no replacing).",
        ),
    ] = None
    all: Annotated[bool, _edits("--all", help="Count the best alignments, and show them.")] = False
    limit: Annotated[
        int | None, _edits(min=0, metavar="N", help="How many --all shows: 10; 0 means all.")
    ] = None
    table: Annotated[bool, _edits("--table", help="Show the table, its path marked.")] = False


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """The options of an alignment by highest score."""

    scored: Annotated[bool, _scores("--scored", help="Align the whole strings by score.")] = False
    local: Annotated[bool, _scores("--local", help="Align the parts that agree best.")] = False
    match: Annotated[float | None, _scores(metavar="SCORE", help="Default: 1.")] = None
    mismatch: Annotated[float | None, _scores(metavar="SCORE", help="Default: -1.")] = None
    gap: Annotated[
        float | None, _scores(metavar="SCORE", help="A gap's first character. Default: -2.")
    ] = None
    gap_extend: Annotated[
        float | None, _scores(metavar="SCORE", help="Each further one. Default: as --gap.")
    ] = None
    substitutions: Annotated[
        str | None, _scores(metavar="FILE", help="A table of scores for pairs, such as BLOSUM62.")
    ] = None


@dataclass(frozen=True)
class _Result:
    """`scripts` turn the part of A at `a_span` into that of B; `facts` is what else to say."""

    facts: dict[str, Any]
    scripts: Iterable[EditScript]
    a_span: tuple[int, int]
    b_span: tuple[int, int]
    cells: list[list[int]] = field(default_factory=list)

    def placed(self, script: EditScript) -> list[Edit]:
        """The edits, with positions in the whole strings."""
        i, j = self.a_span[0], self.b_span[0]
        return [edit._replace(source=edit.source + i, target=edit.target + j) for edit in script]


def align(
    a: Annotated[str, typer.Argument(metavar="A", help="The first string.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The second string.")],
    *,
    files: Annotated[
        bool, typer.Option("--files", help="A and B are files, plain or FASTA; - is stdin.")
    ] = False,
    format: Annotated[
        AlignFormat,
        typer.Option(metavar="NAME", help="table, json, jsonl, or csv for the edits alone."),
    ] = AlignFormat.table,
    editing: Editing,
    scoring: Scoring,
) -> None:
    """Show how one string turns into another. Positions count from 0.

    \b
    Examples:
      fuzzydedup align kitten sitting --table
      fuzzydedup align --files one.fasta two.fasta --local --gap-extend -0.5
    """
    _check(editing, scoring, format)
    if files:
        if a == b == "-":
            raise UsageError("Only one of A and B can be standard input.")
        a, b = read_sequence(a), read_sequence(b)
    result = _by_edits(a, b, editing) if scoring == Scoring() else _by_score(a, b, scoring)
    sys.set_int_max_str_digits(0)  # the number of alignments can have thousands of digits
    if format == AlignFormat.table:
        _show(result, a, b)
    elif format == AlignFormat.csv:
        _write_csv(result)
    else:
        _write_json(result, a)


def _check(editing: Editing, scoring: Scoring, format: AlignFormat) -> None:
    if editing != Editing() and scoring != Scoring():
        raise UsageError(
            "--metric, --all, --limit and --table are for edit distance, and cannot be combined "
            "with the options of scored alignment. Leave out one or the other."
        )
    if editing.limit is not None and not editing.all:
        raise UsageError("--limit says how many alignments --all shows. Add --all.")
    if editing.table and format == AlignFormat.csv:
        raise UsageError("CSV holds only the edits. For --table, use --format table or json.")


def _by_edits(a: str, b: str, editing: Editing) -> _Result:
    metric = (editing.metric or AlignMetric.osa).value
    if editing.table and (longest := max(len(a), len(b))) > _LONGEST_IN_TABLE:
        raise UsageError(
            f"--table is for strings of up to {_LONGEST_IN_TABLE} characters, and one of these "
            f"has {longest:,}. Leave it out to see the alignment alone."
        )
    cells = distance_table(a, b, metric=metric).tolist() if editing.table else []
    first = edit_script(a, b, metric=metric)
    facts: dict[str, Any] = {"metric": metric, "distance": len(first)}
    scripts: Iterable[EditScript] = [first]
    if editing.all:
        every = edit_scripts(a, b, metric=metric)
        facts["count"] = every.count
        scripts = islice(every, 10 if editing.limit is None else editing.limit or None)
    return _Result(facts, scripts, (0, len(a)), (0, len(b)), cells)


def _by_score(a: str, b: str, scoring: Scoring) -> _Result:
    mode = "local" if scoring.local else "global"
    names = ("match", "mismatch", "gap", "gap_extend")
    given = {name: score for name in names if (score := getattr(scoring, name)) is not None}
    if scoring.substitutions is not None:
        given["substitutions"] = read_substitutions(scoring.substitutions)
    best = scored.align(a, b, mode=mode, **given)
    return _Result({"mode": mode, "score": best.score}, [best.script], best.a_span, best.b_span)


def _show(result: _Result, a: str, b: str) -> None:
    from fuzzydedup.cli.views import alignment as view

    out = console()
    out.print(_headline(result), style="bold", soft_wrap=True)
    total, number = result.facts.get("count", 1), 0
    for number, script in enumerate(result.scripts, 1):
        if total > 1:
            out.print(f"\nAlignment {number:,}", style="bold")
        parts = [*view.stacked(script, a[slice(*result.a_span)], out.width)]
        if script:
            parts.append(view.operations(result.placed(script)))
        if result.cells:
            parts.append(view.table(result.cells, a, b, script))
        for part in parts:
            out.print("", part, sep="\n", soft_wrap=True)
    if number < total:
        tell(f"These are the first {number:,}. --limit N shows more, and --limit 0 all.")


def _headline(result: _Result) -> str:
    facts = result.facts
    if "distance" in facts:
        line = f"Distance {facts['distance']:,} ({facts['metric']})"
        return line + (f", best alignments: {facts['count']:,}" if "count" in facts else "")
    line = f"Score {facts['score']:,.12g} ({facts['mode']})"
    if facts["mode"] == "global":
        return line
    (i, i_end), (j, j_end) = result.a_span, result.b_span
    return line + (f": A[{i}:{i_end}] and B[{j}:{j_end}]" if i_end else ": no parts agree")


def _write_json(result: _Result, a: str) -> None:
    """One object, its alignments written as they come, since there may be no end to them."""
    head = {**result.facts, "a_span": result.a_span, "b_span": result.b_span}
    if result.cells:
        head["table"] = result.cells
    print(json.dumps(head).removesuffix("}"), end=', "alignments": [')
    for number, script in enumerate(result.scripts):
        alignment = {
            "aligned": aligned(script, a[slice(*result.a_span)]),
            "edits": [edit._asdict() for edit in result.placed(script)],
        }
        print(", " * (number > 0) + json.dumps(alignment, ensure_ascii=False), end="")
    print("]}")


def _write_csv(result: _Result) -> None:
    from fuzzydedup.files import write_table

    rows = (
        (number, *edit)
        for number, script in enumerate(result.scripts, 1)
        for edit in result.placed(script)
    )
    write_table(sys.stdout, "csv", ["alignment", *Edit._fields], rows, raw=True)
