"""Connected components of a graph whose edges are spread over homes.

In each round a home takes the edges that touch its nodes, finds their components, and replaces them
by fewer, shorter ones: each node to the lowest node of its own home in the component, and those to
the lowest of all. Going through each home's lowest keeps a giant component's edges from all
arriving at one home. When no home would change anything, each knows the roots of its own nodes.
"""

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.components import components
from fuzzydedup.spark.grid import Grid, Post, Spread
from fuzzydedup.spark.tables import Ids, array, distinct_rows, firsts, home_of


def find_roots(grid: Grid, edges: Spread) -> Spread:
    """For edges with ``left < right``: each node's id and its lowest connected node, ``root``."""
    edges = grid.send(_shortened, edges)
    while True:
        edges = grid.send(_shortened, edges)
        if all(grid.gather(_is_settled, edges)):
            return grid.keep(_own_roots, edges)


def _roots(edges: pa.Table) -> tuple[Ids, Ids]:
    ends = np.concatenate([array(edges, "left"), array(edges, "right")])
    nodes, numbers = np.unique(ends, return_inverse=True)
    return nodes, nodes[components(len(nodes), *numbers.reshape(2, -1))]


def _short_edges(edges: pa.Table) -> tuple[Ids, Ids]:
    nodes, roots = _roots(edges)
    order = np.argsort(roots, kind="stable")
    nodes, roots = nodes[order], roots[order]
    starts = firsts(roots, home_of(nodes))
    parents = np.repeat(nodes[starts], np.diff(starts, append=len(nodes)))
    parents[starts] = roots[starts]
    return parents[nodes != roots], nodes[nodes != roots]


def _shortened(_: int, edges: pa.Table) -> Post:
    left, right = _short_edges(edges)
    table, crosses = pa.table({"left": left, "right": right}), home_of(left) != home_of(right)
    homes = home_of(np.concatenate([left, right[crosses]]))
    return Post(homes, pa.concat_tables([table, table.filter(crosses)]))


def _is_settled(_: int, edges: pa.Table) -> bool:
    present = distinct_rows(array(edges, "left"), array(edges, "right"))
    return np.array_equal(present, distinct_rows(*_short_edges(edges)))


def _own_roots(home: int, edges: pa.Table) -> pa.Table:
    nodes, roots = _roots(edges)
    return pa.table({"id": nodes, "root": roots}).filter(home_of(nodes) == home)
