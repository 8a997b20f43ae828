"""Dedup of a Spark DataFrame. ``dedup`` is public; the modules below this one are internal.

Spark partitions and shuffles, and its tasks call the stages of ``fuzzydedup.dedup`` on Arrow
batches. ``pipeline`` lists the steps, and ``partitions`` is how they are run.
"""

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

__all__ = ["dedup"]


def dedup(
    dataframe: "DataFrame",
    *,
    id: str | None = None,
    fields: Mapping[str, str | None] | Iterable[str] = (),
    ignore: Iterable[str] = (),
    threshold: float | None = None,
    all: bool = False,
    apart: Iterable[str] = (),
    together: Iterable[str] = (),
) -> "DataFrame":
    """The rows that have duplicates, behind ``cluster_id``, ``cluster_size`` and ``confidence``.

    ``all`` adds the rows that have none; the other options are those of ``fuzzydedup.dedup``.
    The work is done in this call. The result reads ``dataframe`` once more, and is in no order.
    """
    from fuzzydedup.spark.session import require_pyspark

    require_pyspark()
    from fuzzydedup.api.options import settings_from
    from fuzzydedup.spark.result import find_in_frame

    settings = settings_from(
        fields=fields, ignore=ignore, threshold=threshold, apart=apart, together=together
    )
    result = find_in_frame(dataframe, settings, id=id)
    for note in result.notes:
        warnings.warn(note, stacklevel=2)
    return result.frame(singles=all)
