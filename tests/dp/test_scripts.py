import math
import pickle
from itertools import islice, product

import pytest

import fuzzydedup as fd
from tests.dp.reference import METRICS, every_string, pairs_of, plain_path_costs, plain_table

each_metric = pytest.mark.parametrize("metric", METRICS)
OPS = {
    "indel": {"insert", "delete"},
    "levenshtein": {"insert", "delete", "replace"},
    "osa": {"insert", "delete", "replace", "swap"},
}


def check(script, a, b, metric):
    assert len(script) == fd.distance(a, b, metric=metric)
    assert {edit.op for edit in script} <= OPS[metric]
    assert script.apply(a) == b
    assert script.invert().apply(b) == a
    assert script.invert().invert() == script


def test_an_edit_says_what_and_where():
    script = fd.edit_script("SPAKE", "PARK")
    assert list(script) == [
        fd.Edit("delete", 0, 0, "S", ""),
        fd.Edit("replace", 3, 2, "K", "R"),
        fd.Edit("replace", 4, 3, "E", "K"),
    ]
    assert script.invert()[0] == fd.Edit("insert", 0, 0, "", "S")
    assert pickle.loads(pickle.dumps(script)).apply("SPAKE") == "PARK"


@each_metric
def test_scripts_are_minimal_and_can_be_undone(rng, metric):
    for a, b in [*pairs_of(rng, 400), *pairs_of(rng, 100, [2, 3, 300, 1000, 3000])]:
        check(fd.edit_script(a, b, metric=metric), a, b, metric)


def test_a_swap_across_the_middle_is_kept():
    a = "".join(map(chr, range(100, 400)))
    b = a[:149] + a[150] + a[149] + a[151:]
    assert [edit[:2] for edit in fd.edit_script(a, b, metric="osa")] == [("swap", 149)]


@pytest.mark.parametrize("text", ["SPA", "XPAKE", ""])
def test_a_script_refuses_another_text(text):
    with pytest.raises(ValueError, match="does not fit"):
        fd.edit_script("SPAKE", "PARK").apply(text)


@each_metric
def test_every_cheapest_script_comes_once(metric):
    for a, b in product(every_string("ab", 4), every_string("abc", 3)):
        costs = plain_path_costs(a, b, metric)
        every = fd.edit_scripts(a, b, metric=metric)
        scripts = list(every)
        assert every.count == len(scripts) == len(set(scripts)) == costs.count(min(costs))
        assert scripts == list(every)
        for script in scripts:
            check(script, a, b, metric)


def test_more_scripts_than_could_ever_be_listed():
    a, b = "a" * 200, "a" * 100
    every = fd.edit_scripts(a, b)
    assert every.count == math.comb(200, 100)
    assert [script.apply(a) for script in islice(every, 3)] == [b] * 3


@each_metric
def test_the_table_is_the_plain_one(rng, metric):
    for a, b in pairs_of(rng, 60, [0, 1, 9, 33]):
        assert fd.distance_table(a, b, metric=metric).tolist() == plain_table(a, b, metric)
