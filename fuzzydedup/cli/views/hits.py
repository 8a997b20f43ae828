"""Writing a search's hits: as a highlighted table, as rows, or as JSON."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import console, printable, tell
from fuzzydedup.errors import counted
from fuzzydedup.search.hits import Hit, Hits
from fuzzydedup.search.query.fields import is_prose, title_of
from fuzzydedup.store.catalogue import CollectionInfo

if TYPE_CHECKING:
    from fuzzydedup.files import Cell

_MATCH_STYLE = "bold yellow"
_LONGEST_CELL = 180
_LEAD_IN = 20  # the characters shown before the first match of a cell that must be cut
_MOST_FACET_VALUES = 12
_FEW_COLUMNS = 5  # which fit a screen as they come


def excerpt(cell: str, spans: list[tuple[int, int]], room: int) -> list[tuple[str, bool]]:
    """A cell, cut to show its first match, as stretches that did or did not match."""
    first = 0
    if len(cell) > room and spans and spans[0][1] >= room:
        first = max(spans[0][0] - min(_LEAD_IN, room // 4), 0)
    last = min(first + room, len(cell))
    parts, done = [("…" * bool(first), False)], first
    for start, end in spans:
        start, end = min(max(start, done), last), min(end, last)
        parts += (cell[done:start], False), (cell[start:end], True)
        done = max(end, start)
    parts.append((cell[done:last] + "…" * (last < len(cell)), False))
    return [(printable(text), matched) for text, matched in parts if text]


def remarks(hits: Hits) -> list[str]:
    """What the user should know of how the query was read."""
    said = [hits.note] if hits.note else []
    if hits.correction:
        said.append(f'Showing results for "{hits.correction}".')
    if hits.dropped:
        words = ", ".join(f'"{word}"' for word in hits.dropped)
        said.append(f"No record is a good match for all the words; the best lack {words}.")
    return said


def tally(hits: Hits, offset: int = 0) -> str:
    related = sum(hit.related for hit in hits)
    shown = len(hits) - related
    said = {0: "No matches", 1: "1 match"}.get(hits.total, f"{hits.total:,} matches")
    if not shown and hits.total:
        said += ", before this page"
    elif offset and shown:
        said = f"{offset + 1:,} to {offset + shown:,} of {said}"
    elif shown < hits.total:
        said = f"The first {shown:,} of {said}"
    if related:
        said += f", and {counted(related, 'related record')} with only some of the words"
    return f"{said}."


def shown_cells(hit: Hit) -> dict[str, str]:
    """For people, a variant is shown with the title of its product."""
    return hit.record | hit.inherited


class Results:
    """Writes the hits of one collection to one output.

    The columns that were ``asked`` about come early. With ``related``, flat rows say which are.
    """

    def __init__(
        self,
        info: CollectionInfo,
        output: Output,
        asked: list[int],
        sample: Callable[[], list[dict[str, str]]],
        *,
        offset: int,
        related: bool,
    ) -> None:
        self._info, self._output, self._offset, self._related = info, output, offset, related
        self.is_flat = not output.is_json and output.kind != "table"
        self._asked, self._sample = [info.columns[column] for column in asked], sample

    @cached_property
    def shown_columns(self) -> tuple[list[str], list[str]]:
        """For a screen, which may lack room: those that name a record, and the others in order."""
        info = self._info
        names = [name for name in info.columns if name != info.id_column] or info.columns
        naming, ordered = [title_of(info.fields)], names
        if len(names) > _FEW_COLUMNS:
            from fuzzydedup.api.results.leading import guessed_kinds, shown_columns

            kinds = guessed_kinds(names, rows := self._sample())
            ordered = shown_columns(names, rows, kinds).names
            if {kinds[name] for name in ordered[:2]} == {"given", "surname"}:
                naming = ordered[:2]
        rest = dict.fromkeys([*self._asked, *ordered, *names])
        return naming, sorted(
            rest.keys() - naming,
            key=lambda n: (n not in self._asked and bool(is_prose(n)), list(rest).index(n)),
        )

    def write_one(self, hits: Hits) -> None:
        for remark in remarks(hits):
            tell(remark)
        if self._output.is_json:
            self._output.write_objects([hits.to_dict()])
        elif self._output.kind == "table":
            self._print_table(hits)
        else:
            self._output.write_rows(self._header(), map(self._row, hits))
            for line in _details(hits, self._offset):
                tell(printable(line))
        if hits or not hits.note:
            tell(tally(hits, self._offset))

    def write_many(self, answers: Iterable[Hits]) -> None:
        if self._output.is_json:
            self._output.write_objects(hits.to_dict() for hits in answers)
        elif self._output.kind == "table":
            for hits in answers:
                console().print("\n> " + printable(hits.query), style="bold")
                self.write_one(hits)
        else:
            rows = ([hits.query, *self._row(hit)] for hits in answers for hit in hits)
            self._output.write_rows(self._header("query"), rows)

    def write_chosen(self, hit: Hit) -> None:
        """The record picked while searching as you type."""
        if self._output.is_json:
            self._output.write_objects([hit.to_dict()])
        elif self._output.kind == "table":
            cells = [*([] if self._info.id_column else [("id", hit.id)]), *shown_cells(hit).items()]
            width = max(len(column) for column, _ in cells)
            for column, cell in cells:
                print(printable(f"{column:<{width}}  {cell}"))
        else:
            self._output.write_rows(self._header(), [self._row(hit)])

    def _header(self, *first: str) -> list[str]:
        """Our columns, renamed where the user's have their names, around the user's."""

        def free(name: str) -> str:
            return free(f"hit_{name}") if name in self._info.columns else name

        ours = [*first, "score", "edits", *([] if self._info.id_column else ["id"])]
        return [*map(free, ours), *self._info.columns, *[free("related")] * self._related]

    def _row(self, hit: Hit) -> list["Cell"]:
        assigned = [] if self._info.id_column else [hit.id]
        related = [str(hit.related).lower()] * self._related
        return [round(hit.score, 4), hit.edits, *assigned, *hit.record.values(), *related]

    def _print_table(self, hits: Hits) -> None:
        from rich.text import Text

        from fuzzydedup.cli.terminal.tables import Shown, print_rows

        def row(hit: Hit) -> Iterator[Shown]:
            yield from (hit.id, "related" if hit.related else hit.score)
            cells, spans = shown_cells(hit), hit.spans
            for column in columns:
                parts = excerpt(cells[column], spans.get(column, []), _LONGEST_CELL)
                yield Text.assemble(*((text, _MATCH_STYLE * matched) for text, matched in parts))

        matched = {column for hit in hits[:20] for column in hit.spans}
        filled = {name for hit in hits for name, cell in shown_cells(hit).items() if cell.strip()}
        naming, rest = self.shown_columns
        columns = naming + sorted(filter(filled.__contains__, rest), key=lambda c: c not in matched)
        if hits:
            print_rows(
                [self._info.id_column or "id", "score", *columns], (list(row(hit)) for hit in hits)
            )
        for line in _details(hits, self._offset):
            console().print(printable(line))


def _details(hits: Hits, offset: int) -> Iterator[str]:
    """The facets, and with --explain the reasons and the candidates."""
    for column, counts in hits.facets.items():
        shown = [f"{value} ({n:,})" for value, n in islice(counts.items(), _MOST_FACET_VALUES)]
        if more := len(counts) - len(shown):
            shown.append(f"and {counted(more, 'other value')}")
        yield from ("", f"{column}: {', '.join(shown) or 'no values'}")
    if hits.candidates:
        for rank, hit in enumerate(hits, offset + 1):
            yield from ("", f"{rank}. id {hit.id}, score {hit.score:.3f}")
            yield from (f"     {reason}" for reason in hit.reasons)
        yield from ("", "Candidates")
        yield from (f"{number:>11,}  {stage}" for stage, number in hits.candidates.items())
