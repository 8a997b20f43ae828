"""Cluster ids that last from one run to the next.

Each old id goes to the new cluster that holds most of its records, so on a split the larger part
keeps it. A cluster that is offered several takes the oldest, and the others retire with it as their
successor. A cluster that is offered none takes back a retired id if it holds most of the records
that once had it, and otherwise a number that has never been used.

Records that brought a retired id into a cluster have the lesser say in who keeps the cluster's id.
So when a join is undone each part gets its own id back, whichever is the larger.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]

NO_ID = 0


class Identities(NamedTuple):
    ids: Ints
    """For each record, its cluster's id."""
    retired: Ints
    successors: Ints
    """For each retired id, the id that took it over."""
    next_id: int


class Claims(NamedTuple):
    """Records, each with a retired id that it once held."""

    records: Ints
    ids: Ints


_NO_CLAIMS = Claims(np.empty(0, np.int64), np.empty(0, np.int64))


def carry_ids(
    labels: NDArray[np.integer], old_ids: Ints, next_id: int, claims: Claims = _NO_CLAIMS
) -> Identities:
    """Name the clusters of ``labels``, given each record's last id or ``NO_ID``.

    Ties go to the part that holds the earlier record. New clusters of duplicates are numbered
    before new single records, each in the order of their first record.
    """
    _, firsts, clusters, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    own_ids = old_ids.copy()  # in a join the lower id stays, so the highest was held first
    np.maximum.at(own_ids, claims.records, claims.ids)

    def offers(records: Ints, ids: Ints) -> tuple[Ints, Ints]:
        return _offers(clusters[records], ids, own_ids[records] == ids, len(sizes))

    holders = np.flatnonzero(old_ids != NO_ID)
    offered, takers = offers(holders, old_ids[holders])
    retired, claimants = offers(*claims)
    is_unnamed = ~np.isin(claimants, takers)
    offered = np.append(offered, retired[is_unnamed])
    takers = np.append(takers, claimants[is_unnamed])
    id_of = np.full(len(sizes), next_id, np.int64)
    np.minimum.at(id_of, takers, offered)
    unnamed = np.flatnonzero(id_of == next_id)
    unnamed = unnamed[np.lexsort((firsts[unnamed], sizes[unnamed] == 1))]
    id_of[unnamed] += np.arange(len(unnamed))
    lost = id_of[takers] != offered
    return Identities(id_of[clusters], offered[lost], id_of[takers[lost]], next_id + len(unnamed))


def number_clusters(labels: NDArray[np.integer]) -> Ints:
    """Each record's cluster id, from 1, where there was no earlier run."""
    labels = labels - labels.min(initial=0)
    firsts = np.full(labels.max(initial=0) + 1, len(labels))
    np.minimum.at(firsts, labels, np.arange(len(labels)))
    in_order = labels[firsts[labels] == np.arange(len(labels))]
    is_single = np.bincount(labels)[in_order] == 1
    firsts[np.append(in_order[~is_single], in_order[is_single])] = np.arange(1, len(in_order) + 1)
    return np.asarray(firsts[labels])


def _offers(
    clusters: Ints, old_ids: Ints, is_own: NDArray[np.bool_], cluster_count: int
) -> tuple[Ints, Ints]:
    """Each old id, and the cluster that holds most of its own records, or else most of them all."""
    parts, firsts, of_record, sizes = np.unique(
        old_ids * cluster_count + clusters,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    offered, takers = np.divmod(parts, max(cluster_count, 1))
    order = np.lexsort((firsts, -sizes, -np.bincount(of_record, is_own), offered))
    best = order[np.diff(offered[order], prepend=NO_ID) != 0]
    return offered[best], takers[best]
