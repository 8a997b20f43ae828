"""The options that choose what ``dedup`` writes."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from fuzzydedup.errors import UsageError


def _option(*names: str, help: str, **more: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Result", **more)


@dataclass(frozen=True, kw_only=True)
class Shape:
    """What to write: by default, the clusters of two or more rows."""

    everything: Annotated[bool, _option("--all", help="Add the rows that have no duplicate.")] = (
        False
    )
    pairs: Annotated[bool, _option("--pairs", help="Write pairs of ids, not clusters.")] = False
    merged: Annotated[
        bool, _option("--merged", help="Write the cleaned list: one row for each entity.")
    ] = False
    keep: Annotated[
        list[str] | None,
        _option(
            metavar="COLUMN=RULE",
            help="With --merged: best, newest, oldest, longest, first, survivor, all, sum, min, "
            "max or prefer:A,B. COLUMN may be *.",
        ),
    ] = None
    dropped: Annotated[
        str | None,
        _option(metavar="FILE", help="With --merged: write the values that are not kept."),
    ] = None
    limit: Annotated[
        int, _option(metavar="N", min=0, help="Write only the first N; 0 means all.")
    ] = 0
    cluster: Annotated[
        int | None,
        _option(metavar="ID", help="Show one saved cluster; for a retired id, its successor."),
    ] = None

    def __post_init__(self) -> None:
        if self.everything + self.pairs + self.merged + (self.cluster is not None) > 1:
            raise UsageError("Choose one of --all, --pairs, --merged and --cluster.")
        if self.keep and not self.merged:
            raise UsageError("--keep says how rows are merged, so it needs --merged.")
