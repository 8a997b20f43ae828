"""Writing what a dedup changed."""

from collections import Counter

from fuzzydedup.api.duplicates.history import note_reported
from fuzzydedup.api.results.changes import ClusterChange
from fuzzydedup.api.results.clusters import Clusters, previous_run
from fuzzydedup.cli.options.output import Output
from fuzzydedup.store.collection import StoredCollection

_KINDS = ("added", "removed", "joined", "split")


def write_changes(
    collection: StoredCollection, clusters: Clusters, since: int | None, output: Output
) -> list[tuple[str, str]]:
    """Write the changes. Gives the summary's lines, each with its label."""
    changes = clusters.changes(since)
    output.write_rows(ClusterChange._fields, changes)
    start, end = previous_run(clusters) if since is None else since, clusters.run or 0
    counts = Counter[str](change.change for change in changes)
    tally = ", ".join(f"{counts[kind]:,} {kind}" for kind in _KINDS if counts[kind]) or "none"
    span = f"from run {start} to run {end}" if 0 < start < end else f"up to run {end}"
    lines = [
        (
            "Changes: ",
            f"{tally} {f'since run {end}' if start == end else span}. Wrote {output.output}.",
        )
    ]
    last = note_reported(collection, end)
    if since is None and last is not None and last < start:
        skipped = f"The last --changes went up to run {last}, and other runs were saved since."
        lines.append(("Note: ", f"{skipped} --since {last} takes theirs in too."))
    return lines
