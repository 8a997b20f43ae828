"""A dedup's result as one HTML file, which needs no other and no network.

The counts and charts cover every row. The listing has a budget of cells, so that the page opens at
once whatever the table's size. Where the clusters do not fit, it takes in turn the least certain,
the largest, and a seeded sample of the rest, and says so.
"""

from base64 import b64encode
from datetime import date
from hashlib import sha256
from os import PathLike
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup import __version__
from fuzzydedup.api.results.clusters import Clusters, arrays_of, shown_for
from fuzzydedup.api.tables.memory_table import Places
from fuzzydedup.dedup.diagnostics import is_grave
from fuzzydedup.files import replacing
from fuzzydedup.web.render import MOST_COLUMNS, MOST_MEMBERS, STATIC, render

MOST_CELLS = 60_000  # about 2 MB of HTML

# Each bar's least value, and its label.
_CONFIDENCES = {0: "<50", 0.5: "50+", 0.6: "60+", 0.7: "70+", 0.8: "80+", 0.9: "90+", 0.99: "99+"}
_SIZES = {2: "2", 3: "3", 4: "4", 5: "5", 6: "6–9", 10: "10–99", 100: "100+"}


class Selection(NamedTuple):
    """The clusters to list, as places among all duplicated ones, by the reason for each."""

    doubtful: Places
    largest: Places
    sampled: Places


def write_report(clusters: Clusters, path: str | PathLike[str]) -> None:
    """Write the report whole, or leave the file as it was."""
    arrays = arrays_of(clusters)
    table, duplicated = arrays.table, arrays.duplicated
    sizes = arrays.sizes[duplicated]
    least = _least_confidences(clusters)
    compared = {column.column for column in clusters.columns if column.kind}
    width = sum(any(c.values) for c in table.columns if c.name != table.id_column)
    selection = _select(sizes, least, rows=MOST_CELLS // (min(width, MOST_COLUMNS) + 2))
    chosen = np.sort(np.concatenate(selection))
    chosen = chosen[np.argsort(least[chosen], kind="stable")]
    listed = list(arrays.listed(duplicated[chosen]))
    shown = shown_for(clusters, listed)
    script = (STATIC / "report.js").read_text(encoding="utf-8")
    page = render(
        "report.html",
        title=PurePath(table.label.strip('"')).name,
        made=f"fuzzydedup {__version__}, {date.today()}",
        rows=table.size,
        entities=len(arrays.ids),
        members=int(sizes.sum()),
        total=len(clusters),
        warnings=list(filter(is_grave, clusters.notes)),
        notes=[note for note in clusters.notes if not is_grave(note)],
        columns=sorted(clusters.columns, key=lambda c: (c.kind is None, -c.weight)),
        confidences=_histogram(least, _CONFIDENCES),
        sizes=_histogram(sizes, _SIZES),
        selection=selection,
        shown=shown,
        ignored=set(shown.names) - compared,
        columns_left_out=max(len(shown.names) - MOST_COLUMNS, 0),
        clusters=listed,
        style=(STATIC / "base.css").read_text(encoding="utf-8")
        + (STATIC / "report.css").read_text(encoding="utf-8"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    with replacing(path) as file:
        file.write_text(page, encoding="utf-8", errors="replace")


def _least_confidences(clusters: Clusters) -> NDArray[np.float64]:
    """A cluster is as certain as its least certain member."""
    arrays = arrays_of(clusters)
    least = np.minimum.reduceat(arrays.confidence[arrays.places], arrays.starts)
    return least[arrays.duplicated].astype(np.float64).round(4)


def _select(sizes: Places, least: NDArray[np.float64], *, rows: int) -> Selection:
    """Spend half of the rows on doubt, a tenth on size and the rest on a sample."""
    costs = np.minimum(sizes, MOST_MEMBERS)
    is_free = np.ones(len(sizes), bool)

    def take(order: Places, budget: int) -> Places:
        order = order[is_free[order]]
        taken = order[np.cumsum(costs[order]) <= budget]
        is_free[taken] = False
        return taken

    doubtful = take(np.argsort(least, kind="stable"), rows // 2)
    largest = take(np.argsort(-sizes, kind="stable"), rows // 10)
    shuffled = np.random.default_rng(0).permutation(len(sizes))
    return Selection(doubtful, largest, take(shuffled, rows - int(costs[~is_free].sum())))


def _histogram(
    values: NDArray[np.number], bars: dict[float, str] | dict[int, str]
) -> dict[str, int]:
    counts, _ = np.histogram(values, [*bars, np.inf])
    return dict(zip(bars.values(), counts.tolist(), strict=True))
