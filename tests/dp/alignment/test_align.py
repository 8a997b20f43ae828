from itertools import groupby

import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

import fuzzydedup as fd
from tests.dp.reference import mistyped, pairs_of, plain_score, text_of

each_mode = pytest.mark.parametrize("mode", ["global", "local"])


def check_parts(best, a, b):
    a, b = a[slice(*best.a_span)], b[slice(*best.b_span)]
    assert [row.replace("-", "") for row in best.aligned] == [a, b]
    assert best.script.apply(a) == b


def rescored(aligned, pair, gap, extend):
    runs = [len(list(run)) for row in aligned for char, run in groupby(row) if char == "-"]
    paired = sum(pair(x, y) for x, y in zip(*aligned, strict=True) if "-" not in (x, y))
    return paired + sum(gap + (n - 1) * extend for n in runs)


def test_textbook_values():
    assert fd.align("GACGGATTAG", "GATCGGAATAG", match=1, mismatch=-1, gap=-2).score == 6
    best = fd.align("GAGCACTTGGATTCTCGG", "CACGTGG", mode="local")
    assert (best.score, best.a_span, best.aligned) == (5, (3, 10), ("CACTTGG", "CACGTGG"))


def test_strings_with_nothing_in_common_have_an_empty_local_alignment():
    assert fd.align("abc", "xyz", mode="local") == fd.Alignment(0, (0, 0), (0, 0), ("", ""), ())


@each_mode
def test_agrees_with_the_plain_tables(rng, mode):
    def pair(x, y):
        return listed.get((x, y), listed.get((y, x), match if x == y else mismatch))

    for a, b in pairs_of(rng, 500, [0, 1, 2, 3, 8, 17, 33]):
        match, mismatch = rng.choice([0, 1, 2.3]), rng.choice([0.5, -1, -7])
        gap, extend = rng.choices([0, -0.1, -1, -2.5], k=2)
        listed = rng.choice([{}, {("a", "b"): 1.5, ("a", "a"): -1, ("😀", "a"): 2, ("a", "😀"): 0}])
        scores = {"match": match, "mismatch": mismatch, "gap": gap, "gap_extend": extend}
        best = fd.align(a, b, mode=mode, substitutions=listed, **scores)
        expected = plain_score(a, b, pair, gap, extend, local=mode == "local")
        assert best.score == pytest.approx(expected)
        assert rescored(best.aligned, pair, gap, extend) == pytest.approx(expected)
        check_parts(best, a, b)


@each_mode
@pytest.mark.parametrize(("gap", "extend"), [(-4, -4), (-11, -1), (-10, -0.5)])
def test_proteins_agree_with_biopython(rng, mode, gap, extend):
    blosum = substitution_matrices.load("BLOSUM62")
    theirs = PairwiseAligner(
        mode=mode, substitution_matrix=blosum, open_gap_score=gap, extend_gap_score=extend
    )
    for length in [8, 63, 64, 65, 129, 600] * 4:
        a = text_of(rng, blosum.alphabet, length)
        b = mistyped(rng, a, blosum.alphabet, length // 3) + "W"
        best = fd.align(a, b, mode=mode, gap=gap, gap_extend=extend, substitutions=blosum)
        assert best.score == pytest.approx(theirs.score(a, b))
        check_parts(best, a, b)
