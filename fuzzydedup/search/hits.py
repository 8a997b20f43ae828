"""The results of a search. Highlights and corrections are worked out only if they are asked for."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, overload

from fuzzydedup.search.segments.index import Matches


class Source(NamedTuple):
    """What the hits of one search share."""

    matches: Matches
    fields: list[str]
    explain: bool
    related: bool = False


class _Worked(NamedTuple):
    """What a hit keeps of its ``Source`` when it is pickled, as the index cannot go with it."""

    spans: dict[str, list[tuple[int, int]]]
    reasons: list[str]
    explain: bool
    related: bool = False


class Hit:
    """One record found.

    ``score`` runs from 1 down towards 0 and ``edits`` counts the typos. ``record`` holds the cells
    as they were given, and ``inherited`` those that a variant takes from its product's first row.
    """

    __slots__ = ("_match", "_source", "edits", "id", "inherited", "record", "score")

    def __init__(
        self,
        id: str,
        score: float,
        edits: int,
        record: dict[str, str],
        match: int,
        source: Source | _Worked,
        inherited: dict[str, str] | None = None,
    ) -> None:
        self.id, self.score, self.edits, self.record = id, score, edits, record
        self._match, self._source, self.inherited = match, source, inherited or {}

    @property
    def related(self) -> bool:
        """Whether it is no match, but has some of the words and fills the page."""
        return self._source.related

    @property
    def spans(self) -> dict[str, list[tuple[int, int]]]:
        """What matched: by column, the start and end of each stretch in the cell's own text."""
        if isinstance(self._source, _Worked):
            return self._source.spans
        matches, fields, *_ = self._source
        found = matches.spans(self._match, [self.record[field] for field in fields])
        return {fields[field]: spans for field, spans in found.items()}

    @property
    def reasons(self) -> list[str]:
        """Why it ranks where it does, for people to read."""
        if isinstance(self._source, _Worked):
            return self._source.reasons
        return self._source.matches.reasons(self._match, self._source.fields)

    def to_dict(self) -> dict[str, Any]:
        """The hit as the command prints it."""
        return {
            "id": self.id,
            "score": round(self.score, 4),
            "edits": self.edits,
            "record": self.record,
            "spans": {column: list(map(list, spans)) for column, spans in self.spans.items()},
            "related": self.related,
            **({"inherited": self.inherited} if self.inherited else {}),
            **({"reasons": self.reasons} if self._source.explain else {}),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        worked = _Worked(self.spans, self.reasons, self._source.explain, self.related)
        shown = self.id, self.score, self.edits, self.record
        return Hit, (*shown, self._match, worked, self.inherited)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hit) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return (
            f"Hit(id={self.id!r}, score={self.score:.2f}, edits={self.edits}, record={self.record})"
        )


class Hits(Sequence[Hit]):
    """The best hits in order, and what else the search learned."""

    def __init__(self, query: str, *, note: str | None = None) -> None:
        self.query = query
        self.note = note
        """Why nothing was searched for, or what had to be guessed."""
        self.total = 0
        """How many records match, or how many groups, whatever the limit. Related hits are not."""
        self.facets: dict[str, dict[str, int]] = {}
        """For each column asked for, how many of the matches have each value."""
        self.candidates: dict[str, int] = {}
        """With ``explain``, how many candidates each stage left."""
        self._hits: list[Hit] = []
        self._read: Callable[[], tuple[str | None, list[str]]] = lambda: (None, [])

    @cached_property
    def _reading(self) -> tuple[str | None, list[str]]:
        return self._read()

    @property
    def correction(self) -> str | None:
        """The query as the best match spells it, if that took it for a typo."""
        return self._reading[0]

    @property
    def dropped(self) -> list[str]:
        """The words of the query that the best match lacks."""
        return self._reading[1]

    def to_dict(self) -> dict[str, Any]:
        """The result as the command prints it. Keys with nothing to say are left out."""
        extras = ("correction", "dropped", "facets", "candidates", "note")
        return {
            "query": self.query,
            "hits": [hit.to_dict() for hit in self._hits],
            "total": self.total,
        } | {key: getattr(self, key) for key in extras if getattr(self, key)}

    def __getstate__(self) -> dict[str, Any]:
        state = {"_reading": self._reading, **vars(self)}
        state.pop("_read", None)
        return state

    @overload
    def __getitem__(self, index: int) -> Hit: ...
    @overload
    def __getitem__(self, index: slice) -> list[Hit]: ...
    def __getitem__(self, index: int | slice) -> Hit | list[Hit]:
        return self._hits[index]

    def __iter__(self) -> Iterator[Hit]:
        return iter(self._hits)

    def __len__(self) -> int:
        return len(self._hits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hits | list) and self._hits == list(other)

    def __repr__(self) -> str:
        return f"Hits({self.query!r}, total={self.total}, {self._hits})"

    def _repr_html_(self) -> str:
        from fuzzydedup.text.html_table import html_table

        rows = [
            [
                hit.id,
                "related" if hit.related else f"{hit.score:.2f}",
                *(hit.record | hit.inherited).values(),
            ]
            for hit in self
        ]
        header = ["id", "score", *(self[0].record if self else ())]
        title = f'{self.total:,} found for "{self.correction or self.query}"'
        return html_table(title, header, [rows], notes=filter(None, [self.note]))


def fill(
    hits: Hits, found: list[Hit], read: Callable[[], tuple[str | None, list[str]]] | None
) -> None:
    """Give a result its hits, and the way to work out how the query was read if that is asked."""
    hits._hits, hits._read = found, read or hits._read
