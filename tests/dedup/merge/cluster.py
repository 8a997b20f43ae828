"""Merging one cluster that is given column by column."""

import fuzzydedup as fd


def merging(columns, keep=None, *, others=None):
    """The merged list of a cluster and, after it, some single rows."""
    rows = [
        {"key": "a"} | dict(zip(columns, cells, strict=True))
        for cells in zip(*columns.values(), strict=True)
    ]
    for number, cells in enumerate(zip(*(others or {}).values(), strict=True)):
        given = dict(zip(others, cells, strict=True))
        rows.append({"key": f"b{number}"} | dict.fromkeys(columns, "") | given)
    return fd.dedup(rows, fields=["key"], max_edits=0).merged(keep)


def merged(columns, keep=None, **more):
    """The cluster's merged values, in the order of its columns."""
    record = next(merging(columns, keep, **more)).record
    return [record[name] for name in columns]


def dropped(columns, keep=None, **more):
    return [(d.column, d.value) for d in next(merging(columns, keep, **more)).dropped]
