"""How right `dedup` and `link` are, with no options.

    python -m benchmarks.dedup [CASE]...  (all of them, if none is named)

overall      The mean pairwise F1 of `dedup` on every set with usable labels. That leaves out
             affiliations, whose labels are weak, and shiw, whose columns cannot tell.
quality      Pairwise F1 of the clusters on the public sets. The peers' figures are not from this
             run: they are those recorded with the data (Splink 5.0.0 configured for each set,
             goldenmatch 3.22.0 unconfigured, dedupe 3.0.3 with 100 labelled pairs).
beyond       F1 of `dedup`, `link` and `link --one-to-one` on organisations, things and places. In
             brackets is TF-IDF cosine on trigrams at the threshold best for that set, as recorded
             with the data. Where a set labels only some pairs, only those are scored.
exports      F1 on invented lists under the headers of real exports.
restraint    Two sets in which little or nothing should be joined.
link         F1 of the linked pairs on the other sets that come as two tables.
checks       The same sets disturbed: columns renamed; each of the first five columns dropped in
             turn; a tenth of the rows; and one row of each entity, where any merge is wrong.
reliability  Reported pairs grouped by confidence, and the share of each group that is right. Every
             set weighs the same in the pooled share, whatever its size. Then, set by set, the
             share right of the pairs given 0.99 or more.
"""

from itertools import pairwise
from statistics import fmean, median

import numpy as np

from benchmarks.common import SHARED, print_table, run_cases
from benchmarks.labelled import Labelled, dedup_f1, link_f1, load, load_export
from fuzzydedup.dedup.diagnostics import is_grave
from fuzzydedup.dedup.evaluate import evaluate
from fuzzydedup.text.column import Column

PEERS: dict[str, tuple[float, float, float | None]] = {  # Splink, goldenmatch, dedupe
    "chicago": (0.896, 0.765, 0.882),
    "restaurants": (0.918, 0.663, 0.961),
    "census": (0.297, 0.297, 0.922),
    "fake_1000": (0.922, 0.194, 0.925),
    "historical_50k": (0.824, 0.844, None),
    "cora": (0.843, 0.512, 0.769),
    "febrl3": (1.000, 0.991, None),
    "rldata10000": (0.857, 0.018, None),
    "dblp_acm": (0.838, 0.901, None),
}
BASELINES: dict[str, tuple[float | None, float, float]] = {  # dedup, link, one-to-one
    "sec_nasdaq": (0.707, 0.884, 0.985),
    "footballers": (0.906, 0.952, 0.990),
    "beer": (0.866, 0.868, 0.881),
    "poi_pittsburgh": (0.745, 0.822, 0.892),
    "union_army": (0.654, 0.734, 0.802),
    "japan_firms": (0.020, 0.675, 0.709),
    "walmart_amazon_dirty": (None, 0.585, 0.693),
}
EXPORTS = ("shopify", "google", "hubspot", "outlook", "quickbooks_vendors")
FULLY_LABELLED = (
    *PEERS,
    "febrl4",
    "abt_buy",
    "sec_nasdaq",
    "footballers",
    "union_army",
    "japan_firms",
)
LINKED = ("febrl4", "dblp_acm", "abt_buy")
_COLUMNS_DROPPED = 5
_CONFIDENCES = (0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99, 1.0)


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def overall() -> None:
    names = [*FULLY_LABELLED, "beer", "poi_pittsburgh"]
    f1s = {name: dedup_f1(SHARED / "dedup" / name) for name in names}
    f1s |= {name: load_export(SHARED / "exports" / name).scores().f1 for name in EXPORTS}
    lines = [[name, _figure(f1)] for name, f1 in (f1s | {"mean": fmean(f1s.values())}).items()]
    print_table(f"Pairwise F1 on all {len(f1s)} labelled sets", ["set", "F1"], lines)


def quality() -> None:
    lines, f1s = [], []
    for name, peers in PEERS.items():
        table = load(SHARED / "dedup" / name)
        scores = evaluate(table.resolve().labels, table.entities)
        f1s.append(scores.pairwise.f1)
        lines.append([name, *map(_figure, (*scores.pairwise, scores.bcubed.f1, *peers))])
    means = [fmean(p[0] for p in PEERS.values()), fmean(p[1] for p in PEERS.values())]
    lines.append(["mean", "", "", _figure(fmean(f1s)), "", *map(_figure, means), "-"])
    header = ["set", "precision", "recall", "F1", "B-cubed F1", "Splink", "goldenmatch", "dedupe"]
    print_table("Clusters with no options (pairwise)", header, lines)


def beyond() -> None:
    lines, means = [], [list[float]() for _ in range(3)]
    for name, baselines in BASELINES.items():
        folder = SHARED / "dedup" / name
        links = (link_f1(folder, one_to_one=is_one) for is_one in (False, True))
        f1s = [baselines[0] and dedup_f1(folder), *links]
        cells = (f"{f1:.3f} ({b:.3f})" if f1 else "-" for f1, b in zip(f1s, baselines, strict=True))
        lines.append([name, *cells])
        for column, f1 in zip(means, f1s, strict=True):
            column += [] if f1 is None else [f1]
    lines.append(["mean", *(_figure(fmean(column)) for column in means)])
    print_table("Beyond lists of people", ["set", "dedup", "link", "--one-to-one"], lines)


def exports() -> None:
    scores = {name: load_export(SHARED / "exports" / name).scores() for name in EXPORTS}
    lines = [[name, *map(_figure, found)] for name, found in scores.items()]
    lines.append(["mean", "", "", _figure(fmean(found.f1 for found in scores.values()))])
    print_table("Exports", ["export", "precision", "recall", "F1"], lines)


def restraint() -> None:
    lines = []
    for name in ("coffee_shops", "shiw"):
        found = load(SHARED / "dedup" / name).resolve()
        sizes = np.unique(found.labels, return_counts=True)[1]
        is_warned = any(map(is_grave, found.notes))
        merged = f"{1 - len(sizes) / sizes.sum():.1%}"
        lines.append([name, merged, sizes.max(), "yes" if is_warned else "no"])
    print_table("Restraint", ["set", "rows merged away", "largest cluster", "warning"], lines)


def linking() -> None:
    lines = [
        [name, *(_figure(link_f1(SHARED / "dedup" / name, one_to_one=o)) for o in (True, False))]
        for name in LINKED
    ]
    print_table("F1 of linked pairs", ["set", "--one-to-one", "no options"], lines)


def checks() -> None:
    lines = []
    for name in PEERS:
        table = load(SHARED / "dedup" / name)
        columns, entities, _ = table
        renamed = [Column(f"c{n}", c.values, c.codes) for n, c in enumerate(columns)]
        dropped = {
            column.name: Labelled(columns[:n] + columns[n + 1 :], entities).scores().f1
            for n, column in enumerate(columns[:_COLUMNS_DROPPED])
        }
        worst = min(dropped, key=dropped.__getitem__)
        tenth = np.random.default_rng(0).permutation(len(entities))[: len(entities) // 10]
        labels = table.once_each().resolve().labels
        lines.append(
            [
                name,
                _figure(Labelled(renamed, entities).scores().f1),
                _figure(median(dropped.values())),
                f"{_figure(dropped[worst])} ({worst})",
                _figure(table.rows(tenth).scores().f1),
                f"{len(labels) - len(np.unique(labels)):,} of {len(labels):,}",
            ]
        )
    header = ["set", "renamed", "one dropped, median", "worst", "a tenth", "no duplicates: merged"]
    print_table("Pairwise F1 on disturbed sets", header, lines)


def reliability() -> None:
    claimed, right, weights, sure = [], [], [], []
    tables = {name: load(SHARED / "dedup" / name) for name in FULLY_LABELLED}
    tables |= {name: load_export(SHARED / "exports" / name) for name in EXPORTS}
    for name, table in tables.items():
        pairs = table.resolve().pairs
        claimed.append(pairs.confidence)
        right.append(table.entities[pairs.left] == table.entities[pairs.right])
        weights.append(np.full(len(pairs.left), 1 / len(pairs.left)))
        is_sure = pairs.confidence >= _CONFIDENCES[-2]
        sure.append(
            [
                name,
                f"{is_sure.sum():,}",
                _figure(right[-1][is_sure].mean() if is_sure.any() else None),
            ]
        )
    confidence, is_right, weight = map(np.concatenate, (claimed, right, weights))
    groups = np.digitize(confidence, _CONFIDENCES[1:-1])
    lines = []
    for group, (low, high) in enumerate(pairwise(_CONFIDENCES)):
        inside = groups == group
        means = (np.average(x[inside], weights=weight[inside]) for x in (confidence, is_right))
        lines.append([f"{low} to {high}", f"{inside.sum():,}", *map(_figure, means)])
    header = ["confidence", "pairs", "mean confidence", "share right"]
    print_table("Reliability of pairs over the fully labelled sets", header, lines)
    print_table("Pairs given 0.99 or more", ["set", "pairs", "share right"], sure)


if __name__ == "__main__":
    run_cases(
        {
            "overall": overall,
            "quality": quality,
            "beyond": beyond,
            "exports": exports,
            "restraint": restraint,
            "link": linking,
            "checks": checks,
            "reliability": reliability,
        }
    )
