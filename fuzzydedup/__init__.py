"""Typo-tolerant search and record deduplication with no configuration.

The names in ``__all__`` are the public API; every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fuzzydedup.errors import DataError, Error, NotFoundError, StoreError, UsageError

__version__ = "0.1.0"

__all__ = [
    "Alignment",
    "Candidate",
    "Candidates",
    "Cluster",
    "Clusters",
    "Collection",
    "Costs",
    "DataError",
    "Edit",
    "EditScript",
    "Error",
    "Hit",
    "Hits",
    "Links",
    "Match",
    "NotFoundError",
    "Store",
    "StoreError",
    "UsageError",
    "align",
    "dedup",
    "distance",
    "distance_matrix",
    "distance_table",
    "edit_script",
    "edit_scripts",
    "evaluate",
    "find",
    "link",
    "spark",
]

# Each name is imported on first use, so that `distance` does not pay for SQLAlchemy.
_HOMES: dict[str, str] = {
    "Alignment": "dp.alignment.align",
    "Candidate": "api.results.candidates",
    "Candidates": "api.results.candidates",
    "Cluster": "api.results.clusters",
    "Clusters": "api.results.clusters",
    "Collection": "api.collection",
    "Costs": "dp.costs",
    "Edit": "dp.script",
    "EditScript": "dp.script",
    "Hit": "search.hits",
    "Hits": "search.hits",
    "Links": "api.results.links",
    "Match": "dp.find",
    "Store": "api.store",
    "align": "dp.alignment.align",
    "dedup": "api.dedup",
    "distance": "dp.distance",
    "distance_matrix": "dp.bulk.matrix",
    "distance_table": "dp.paths",
    "edit_script": "dp.paths",
    "edit_scripts": "dp.paths",
    "evaluate": "api.evaluate",
    "find": "dp.find",
    "link": "api.link",
}

if TYPE_CHECKING:
    from fuzzydedup import spark
    from fuzzydedup.api.collection import Collection
    from fuzzydedup.api.dedup import dedup
    from fuzzydedup.api.evaluate import evaluate
    from fuzzydedup.api.link import link
    from fuzzydedup.api.results.candidates import Candidate, Candidates
    from fuzzydedup.api.results.clusters import Cluster, Clusters
    from fuzzydedup.api.results.links import Links
    from fuzzydedup.api.store import Store
    from fuzzydedup.dp.alignment.align import Alignment, align
    from fuzzydedup.dp.bulk.matrix import distance_matrix
    from fuzzydedup.dp.costs import Costs
    from fuzzydedup.dp.distance import distance
    from fuzzydedup.dp.find import Match, find
    from fuzzydedup.dp.paths import distance_table, edit_script, edit_scripts
    from fuzzydedup.dp.script import Edit, EditScript
    from fuzzydedup.search.hits import Hit, Hits
else:
    # `dedup` is both a subpackage and a function. Python binds a subpackage to its parent only
    # on the first import, so importing and unbinding it here leaves the name to the function.
    import_module("fuzzydedup.dedup")
    del globals()["dedup"]

    def __getattr__(name: str) -> object:
        if name == "spark":
            return import_module("fuzzydedup.spark")
        if name not in _HOMES:
            raise AttributeError(f"module 'fuzzydedup' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"fuzzydedup.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
