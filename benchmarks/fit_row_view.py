"""Fit the weights of the whole-row view, and score them on tables that they were not fitted to.

    python -m benchmarks.fit_row_view

It prints the two blocks of fuzzydedup/dedup/tuning.py. The tables are public sets, whole and cut
down to their names, the same without their duplicates, and generated companies and variants. Each
weighs about the same. A weight may not take the sign that its feature's name rules out, which
keeps one table's quirk from being offset by another's.

For the scores, the families of tables are split four ways, and each part is scored with weights
fitted to the other three: the F1 of the pairs above even odds or, for a table with no duplicates,
such pairs as a share of its rows. beer, poi_pittsburgh and union_army take no part in any fit.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import sample_data
from benchmarks.common import SHARED, print_table
from benchmarks.labelled import Labelled, generated, load, load_export, read, stacked
from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.clean.records import lowest
from fuzzydedup.dedup.compare.pairs import compare, comparer_for
from fuzzydedup.dedup.kinds.sample import WORDS
from fuzzydedup.dedup.model.mixture import RowView
from fuzzydedup.dedup.model.trust import count_partnered, settled
from fuzzydedup.dedup.model.whole_row import (
    WholeRows,
    features_of,
    with_closest,
)
from fuzzydedup.dedup.profile.profiler import SAMPLE_ROWS
from fuzzydedup.dedup.row_view.bags import Rarity
from fuzzydedup.dedup.row_view.features import Features, weighed
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.dedup.training import train
from fuzzydedup.progress import silent

FOLDS = (
    ("abt_buy", "companies", "instacart"),
    ("walmart_amazon_dirty", "cora", "quickbooks_vendors"),
    ("sec_nasdaq", "dblp_acm", "coffee_shops", "homedepot"),
    ("japan_firms", "variants", "chicago", "restaurants"),
)
_MOST_PAIRS = 3000  # of a table's alike pairs, and half as many of the rest
_RESTRAINT = 4  # where a table has no duplicates, every pair found is damage
_RIDGE = 0.15
_AGAINST = ("left on", "differ")


def tables() -> Iterator[tuple[str, Labelled]]:
    def public(name: str, table: str = "records") -> Labelled:
        return load(SHARED / "dedup" / name, table)

    for name in ("sec_nasdaq", "japan_firms", "abt_buy"):
        yield name, public(name)
    for name in ("sec_nasdaq", "japan_firms", "abt_buy", "walmart_amazon_dirty"):
        yield f"{name}, linked", stacked(SHARED / "dedup" / name)
    for name in ("sec_nasdaq", "abt_buy", "walmart_amazon_dirty"):
        yield f"{name}, no duplicates", public(name, "left").once_each()
    for name in ("instacart", "homedepot"):  # titles of the same words are taken for one product
        header, *rows = read(SHARED / "search" / name / "products.csv")[:6000]
        titles = [" ".join(sorted(WORDS.findall(row[1].lower()))) for row in rows]
        yield f"{name}, no duplicates", generated(header, (rows, titles)).once_each()
    yield "sec_nasdaq, a fifth", public("sec_nasdaq").rows(np.arange(2500))
    for name, *columns in (
        ("japan_firms", "firm_title"),
        ("dblp_acm", "title"),
        ("restaurants", "name", "city"),
        ("cora", "title", "author"),
        ("chicago", "Site name"),
        ("coffee_shops", "Store Name", "City"),
    ):
        yield f"{name}, names", public(name).only(*columns)
    for name in ("restaurants", "dblp_acm"):
        yield f"{name}, in one column", public(name).in_one_column()
    vendors = load_export(SHARED / "exports" / "quickbooks_vendors")
    yield "quickbooks_vendors, names", vendors.only("Vendor", "Company name")
    for kind, header, make, name, other in (
        ("companies", sample_data.COMPANY_COLUMNS, sample_data.make_companies, "name", "city"),
        ("variants", sample_data.VARIANT_COLUMNS, sample_data.make_variants, "title", "price"),
    ):
        for rows, duplicates, columns in (
            (3000, True, [name]),
            (700, True, [name, other]),
            (150, True, [name]),
            (2000, False, [name]),
        ):
            table = generated(header, make(rows, seed=rows, duplicates=duplicates))
            yield f"{kind}, {rows}{'' if duplicates else ', no duplicates'}", table.only(*columns)


class Case:
    """One table's candidates, and which of them are one entity."""

    def __init__(self, name: str, table: Labelled) -> None:
        self.name, self.family = name, name.partition(",")[0]
        self.distinct, self.candidates, model, *_ = train(
            table.columns, Settings(), silent, table.sides
        )
        records, fields, (left, right, *_) = (
            self.distinct.records,
            model.scheme.fields,
            self.candidates,
        )
        rarity = Rarity.of(records.take(lowest(records.digests, SAMPLE_ROWS)), fields)
        self.model = replace(model, row_view=RowView(rarity, 0, table.sides is not None))
        self.cells = compare(comparer_for(records, fields), left, right)
        self.alone = WholeRows(records, self.model).overlap(left, right).features
        entities = np.empty(len(records), table.entities.dtype)
        entities[self.distinct.of_row] = table.entities
        self.truth = entities[left] == entities[right]

        is_alike = self.truth | (self.alone["name cosine"] > 0.45)
        rates = np.where(is_alike, 1 / is_alike.sum(), 0.5 / max((~is_alike).sum(), 1))
        rates = np.minimum(_MOST_PAIRS * rates, 1)
        self.drawn = np.random.default_rng(0).random(len(rates)) < rates
        worth = 100 * min(len(records) / 800, 1) / max(self.truth.sum(), len(records) / 4)
        worth *= 1 if self.truth.any() else _RESTRAINT
        self.weights = worth / rates[self.drawn]

    def contested(self) -> Features:
        """The second round's features, under the first round's weights as they stand."""
        records = with_closest(self.distinct.records, self.model, self.candidates, threads=2)
        model = settled(self.model, *count_partnered(self.distinct._replace(records=records)))
        return features_of(
            model, WholeRows(records, model).contest(*self.candidates[:2]), self.cells
        )

    def score(self) -> str:
        found = weighed(self.contested(), tuning.CONTEST_WEIGHTS) > 0
        if not self.truth.any():
            return f"{found.sum() / len(self.distinct.records):.1%} joined"
        return f"{2 * (found & self.truth).sum() / (found.sum() + self.truth.sum()):.3f}"


class _Examples(NamedTuple):
    features: NDArray[np.float64]
    truth: NDArray[np.bool_]
    weights: NDArray[np.float64]


def _logistic(examples: _Examples) -> NDArray[np.float64]:
    """Newton's method. The weights are in bits."""
    features, truth, weights = examples
    scaled, found = features * np.log(2), np.zeros(features.shape[1])
    ridge = np.append(1e-9, np.full(len(found) - 1, _RIDGE))
    for _ in range(12):
        chance = 1 / (1 + np.exp(-np.clip(scaled @ found, -30, 30)))
        curve = (scaled.T * (weights * chance * (1 - chance))) @ scaled + np.diag(ridge)
        found += np.linalg.solve(curve, scaled.T @ (weights * (truth - chance)) - ridge * found)
    return found


def _fit_round(cases: Sequence[Case], measure: Callable[[Case], Features]) -> dict[str, float]:
    tables = [(case, measure(case)) for case in cases]
    names = list(tables[0][1])
    features = np.vstack([np.column_stack(list(f.values()))[case.drawn] for case, f in tables])
    truth = np.concatenate([case.truth[case.drawn] for case in cases])
    weights = np.concatenate([case.weights for case in cases])
    signs = np.array([-1 if any(word in name for word in _AGAINST) else 1 for name in names])
    is_free, found = np.ones(len(names), bool), np.zeros(len(names))
    while True:
        found[:] = 0
        found[is_free] = _logistic(_Examples(features[:, is_free].astype(float), truth, weights))
        effects = found * signs * features.std(axis=0)
        if effects.min() >= 0:
            return {name: round(w, 2) for name, w in zip(names, found.tolist(), strict=True)}
        is_free[effects.argmin()] = False


def fit(cases: Sequence[Case]) -> None:
    """Put the weights that suit these tables in force."""
    tuning.LIKENESS_WEIGHTS = _fit_round(cases, lambda case: case.alone)
    tuning.CONTEST_WEIGHTS = _fit_round(cases, Case.contested)


def main(cases: Sequence[Case]) -> None:
    unseen = {}
    for families in FOLDS:
        fit([case for case in cases if case.family not in families])
        unseen |= {case.name: case.score() for case in cases if case.family in families}
    fit(cases)
    lines = [[case.name, unseen[case.name], case.score()] for case in cases]
    print_table("The whole-row view alone", ["table", "not fitted to it", "fitted to all"], lines)
    print(f"LIKENESS_WEIGHTS = {tuning.LIKENESS_WEIGHTS}")
    print(f"CONTEST_WEIGHTS = {tuning.CONTEST_WEIGHTS}")


if __name__ == "__main__":
    main([Case(name, table) for name, table in tables()])
