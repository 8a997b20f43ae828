"""Connected components of a graph whose edges are spread over partitions.

In each round a partition takes the edges that touch its nodes, finds their components, and replaces
them by fewer, shorter ones: each node to the lowest node of its own partition in the component, and
those to the lowest of all. Going through each partition's lowest keeps a giant component's edges
from all arriving in one partition. When no partition would change anything, each knows the roots of
its own nodes.
"""

import numpy as np
import pyarrow as pa

from fuzzydedup.dedup.cluster.components import components
from fuzzydedup.spark.arrow import Ids, array, distinct_rows, firsts, partition_of
from fuzzydedup.spark.partitions import Distributed, Partitions, Routed


def find_roots(partitions: Partitions, edges: Distributed) -> Distributed:
    """For edges with ``left < right``: each node's id and its lowest connected node, ``root``."""
    edges = partitions.send(_shortened, edges)
    while True:
        edges = partitions.send(_shortened, edges)
        if all(partitions.gather(_is_settled, edges)):
            return partitions.keep(_own_roots, edges)


def _roots(edges: pa.Table) -> tuple[Ids, Ids]:
    ends = np.concatenate([array(edges, "left"), array(edges, "right")])
    nodes, numbers = np.unique(ends, return_inverse=True)
    return nodes, nodes[components(len(nodes), *numbers.reshape(2, -1))]


def _short_edges(edges: pa.Table) -> tuple[Ids, Ids]:
    nodes, roots = _roots(edges)
    order = np.argsort(roots, kind="stable")
    nodes, roots = nodes[order], roots[order]
    starts = firsts(roots, partition_of(nodes))
    parents = np.repeat(nodes[starts], np.diff(starts, append=len(nodes)))
    parents[starts] = roots[starts]
    return parents[nodes != roots], nodes[nodes != roots]


def _shortened(_: int, edges: pa.Table) -> Routed:
    left, right = _short_edges(edges)
    table, crosses = (
        pa.table({"left": left, "right": right}),
        partition_of(left) != partition_of(right),
    )
    targets = partition_of(np.concatenate([left, right[crosses]]))
    return Routed(targets, pa.concat_tables([table, table.filter(crosses)]))


def _is_settled(_: int, edges: pa.Table) -> bool:
    present = distinct_rows(array(edges, "left"), array(edges, "right"))
    return np.array_equal(present, distinct_rows(*_short_edges(edges)))


def _own_roots(partition: int, edges: pa.Table) -> pa.Table:
    nodes, roots = _roots(edges)
    return pa.table({"id": nodes, "root": roots}).filter(partition_of(nodes) == partition)
