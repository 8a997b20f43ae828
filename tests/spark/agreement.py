"""Comparing a partitioned run with the run on one machine."""

import csv

import fuzzydedup
from fuzzydedup.dedup.evaluate import evaluate


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    return names, rows


def local_labels(source, **options):
    """Each id's cluster on one machine."""
    clusters = fuzzydedup.dedup(source, **options)
    return {member.id: c.cluster_id for c in clusters.all() for member in c.members}


def agreement(ours, theirs):
    """The pairwise F1 between two mappings from ids to clusters."""
    assert ours.keys() == theirs.keys()
    assert len(set(theirs.values())) < len(theirs), "there are no duplicates to agree on"
    return evaluate([ours[id] for id in theirs], list(theirs.values())).pairwise.f1
