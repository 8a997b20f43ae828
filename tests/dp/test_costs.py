import pytest
from rapidfuzz.distance import Levenshtein

import fuzzydedup as fd
from tests.dp.reference import METRICS, pairs_of, plain_table

PAIRS = {("a", ""): 0.25, ("", "b"): 3, ("", "😀"): 0, ("a", "b"): 0.1, ("\0", "š"): 5}


def price(costs):
    kinds = {(0, 1): costs.insert, (1, 0): costs.delete, (1, 1): costs.replace, (2, 2): costs.swap}
    return lambda old, new: costs.pairs.get((old, new), kinds[len(old), len(new)])


@pytest.mark.parametrize("metric", METRICS)
def test_distance_table_and_script_agree_with_the_plain_table(rng, metric):
    for a, b in pairs_of(rng, 200, [0, 1, 2, 7, 17]):
        listed = {pair: cost for pair, cost in PAIRS.items() if metric != "indel" or "" in pair}
        kinds = {k: rng.choice([0, 0.3, 1, 2.5]) for k in ("insert", "delete", "replace", "swap")}
        costs = fd.Costs(**kinds, pairs=rng.choice([{}, listed]))
        table = plain_table(a, b, metric, price(costs))
        assert fd.distance_table(a, b, metric=metric, costs=costs).tolist() == table
        assert fd.distance(a, b, metric=metric, costs=costs) == table[-1][-1]
        script = fd.edit_script(a, b, metric=metric, costs=costs)
        assert script.apply(a) == b
        assert sum(price(costs)(e.old, e.new) for e in script) == pytest.approx(table[-1][-1])


def test_agrees_with_rapidfuzz(rng):
    for a, b in pairs_of(rng, 500):
        insert, delete, replace = weights = tuple(rng.choices(range(1, 6), k=3))
        costs = fd.Costs(insert=insert, delete=delete, replace=replace)
        assert fd.distance(a, b, costs=costs) == Levenshtein.distance(a, b, weights=weights)


def test_a_pair_costs_less_in_one_direction_only():
    costs = fd.Costs(pairs={("0", "O"): 0.25})
    assert fd.distance("B0B", "BOB", costs=costs) == 0.25
    assert fd.distance("BOB", "B0B", costs=costs) == 1


def test_the_bound_holds_for_costs():
    assert fd.distance("", "abc", costs=fd.Costs(insert=1.5), max_edits=2) == 3
    assert fd.distance("", "a" * 30, costs=fd.Costs(insert=0.1), max_edits=3) == pytest.approx(3)


def test_sums_that_differ_only_by_rounding_tie():
    costs = fd.Costs(insert=0.1, delete=0.2, replace=0.3)
    assert fd.edit_scripts("a", "b", costs=costs).count == 3
