"""Templates, and users' text made ready for them. Whatever a template prints is escaped."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from fuzzydedup.api.results.clusters import Cluster, Member
from fuzzydedup.api.results.differences import align_values
from fuzzydedup.dedup.diagnostics import is_grave
from fuzzydedup.errors import for_request

STATIC = Path(__file__).with_name("static")

LONGEST_CELL = 300
MOST_MEMBERS = 20
MOST_COLUMNS = 30


def render(template: str, /, **values: object) -> str:
    return _environment().get_template(template).render(values)


def marked(text: str, spans: Iterable[Sequence[int]] = ()) -> Markup:
    """A cell with stretches of it marked, cut short if it is long. An empty mark shows a gap."""
    shown, pieces, done = text[:LONGEST_CELL], [], 0
    for start, end in spans:
        if done <= start <= len(shown):
            pieces.append(f"{escape(shown[done:start])}<mark>{escape(shown[start:end])}</mark>")
            done = end
    return Markup("".join([*pieces, escape(shown[done:]), "…" * (text != shown)]))


def against(text: str, other: str) -> Markup:
    """A cell, marked where it differs from another. A blank differs from nothing."""
    if text == other or not (text and other):
        return marked(text)
    spans, end = [], 0
    for piece, _, differs in align_values(text[:LONGEST_CELL], other[:LONGEST_CELL]):
        start, end = end, end + len(piece)
        if differs:
            spans.append((start, end))
    return marked(text, spans)


def remarks_on(notes: Iterable[str]) -> dict[str, list[str]]:
    """A run's ``warnings``, which say that it cannot be trusted, and its other ``notes``."""
    worded = list(map(for_request, notes))
    return {
        "warnings": list(filter(is_grave, worded)),
        "notes": [note for note in worded if not is_grave(note)],
    }


def shown_members(cluster: Cluster) -> list[Member]:
    """All of a cluster; of a big one, the first record and the least certain others."""
    if cluster.size <= MOST_MEMBERS:
        return cluster.members
    first, *others = cluster.members
    return [first, *sorted(others, key=lambda member: member.confidence)[: MOST_MEMBERS - 1]]


def percent(probability: float) -> str:
    """Never quite 0 or 100, which no evidence can justify."""
    return ">99%" if probability > 0.99 else "<1%" if probability < 0.01 else f"{probability:.0%}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {
        "against": against,
        "breakable": lambda html: html.replace("@", Markup("<wbr>@")),
        "counted": lambda number, noun: f"{number:,} {noun}{'s' * (number != 1)}",
        "marked": marked,
        "number": "{:,}".format,
        "percent": percent,
        "shown_members": shown_members,
        "signed": "{:+z.1f}".format,
    }
    environment.globals["most_columns"] = MOST_COLUMNS
    return environment
