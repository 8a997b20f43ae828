"""A small table as HTML, for a notebook to show."""

from collections.abc import Iterable, Sequence
from html import escape

SHOWN = 10
"""The groups of rows that are worth showing."""

_MOST_COLUMNS = 12
_MOST_ROWS = 25  # of one group
_LONGEST_CELL = 60
_LEFT, _RULED = 'style="text-align:left"', 'style="border-top:2px solid #8888"'
_NO_FORMULAS = 'class="tex2jax_ignore mathjax_ignore"'  # two prices in a row are none


def html_table(
    title: str,
    header: Sequence[str],
    groups: Sequence[Sequence[Sequence[object]]],
    *,
    notes: Iterable[str] = (),
) -> str:
    """A line parts the groups. Blank columns are left out."""
    filled = [
        place for place in range(len(header)) if any(row[place] != "" for g in groups for row in g)
    ]
    shown = filled[:_MOST_COLUMNS]

    def line(cells: Sequence[object], tag: str) -> str:
        texts = (_cut(str(cells[place])) for place in shown)
        return f"<tr>{''.join(f'<{tag} {_LEFT}>{escape(text)}</{tag}>' for text in texts)}</tr>"

    bodies = (
        f"<tbody {_RULED}>{''.join(line(row, 'td') for row in group[:_MOST_ROWS])}</tbody>"
        for group in groups
    )
    more = [f"{len(filled) - len(shown)} more columns are not shown."] * (filled != shown)
    remarks = "".join(f"<p><small>{escape(note)}</small></p>" for note in (*more, *notes))
    table = f"<table><thead>{line(header, 'th')}</thead>{''.join(bodies)}</table>" * bool(shown)
    return f"<div {_NO_FORMULAS}><p><b>{escape(title)}</b></p>{table}{remarks}</div>"


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
