"""The options that choose what ``dedup`` writes."""

from dataclasses import dataclass, replace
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
    survivor: Annotated[
        str | None,
        _option(
            metavar="RULE",
            help="Whose id lives on: oldest, newest, fullest or COLUMN=A,B. Default: the first's.",
        ),
    ] = None
    id_map: Annotated[
        str | None,
        _option(metavar="FILE", help="Write each id that goes away, and the one that lives on."),
    ] = None
    changes: Annotated[
        str | None,
        _option(
            metavar="FILE", help="Write each record whose cluster differs from the last run's."
        ),
    ] = None
    since: Annotated[
        int | None, _option(metavar="RUN", min=0, help="With --changes: compare with this run.")
    ] = None
    ids: Annotated[bool, _option("--ids", help="Put each row's id first, as record_id.")] = False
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
        if self.since is not None and self.changes is None:
            raise UsageError("--since names the run to compare with, so it needs --changes FILE.")
        if self.dropped is not None and not self.merged:
            raise UsageError(
                "--dropped lists the values that a merge leaves out, so it needs --merged."
            )
        for flag, path in (("--id-map", self.id_map), ("--changes", self.changes)):
            if self.cluster is not None and path is not None:
                raise UsageError(
                    f"{flag} is of all the clusters, so it does not go with --cluster."
                )

    def completed(self, saved: dict[str, Any], *, is_saving: bool) -> "Shape":
        """With what a settings file says, where no flag does and it applies."""
        keys = ["survivor", "id_map"] * (self.cluster is None) + ["dropped"] * self.merged
        given = {key: saved[key] for key in keys if key in saved and getattr(self, key) is None}
        shape = replace(self, ids=self.ids or saved.get("ids", False), **given)
        if self.keep and not (self.merged or is_saving):
            raise UsageError("--keep says how rows are merged, so it needs --merged.")
        if self.survivor is not None and not (shape.merged or is_saving) and shape.id_map is None:
            raise UsageError("--survivor says whose id lives on. It needs --merged or --id-map.")
        return shape

    @property
    def allows_report(self) -> bool:
        return (
            not (self.everything or self.pairs or self.merged or self.limit)
            and self.cluster is None
        )
