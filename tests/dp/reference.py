"""The plain tables that every fast path is checked against, and strings to check them on."""

import math
from itertools import product

METRICS = ["levenshtein", "osa", "indel"]
# The last holds code points that share a low byte, a middle byte or a plane.
ALPHABETS = ["ab", "acgt", "abcdefghijklmnopqrstuvwxyz", "a\0\xffĀšɡ😀\ud800\U00010061\U0010ffff"]
LENGTHS = [0, 1, 2, 3, *(size + off for size in (8, 16, 32, 64, 128) for off in (-1, 0, 1))]


def unit(old, new):
    return 1


def plain_table(a, b, metric="levenshtein", cost=unit, *, anchored=True):
    """`cost(old, new)` prices an edit. Not anchored, a path may start anywhere in `b`."""
    table = [[0] * (len(b) + 1) for _ in range(len(a) + 1)]
    for i, j in product(range(len(a) + 1), range(len(b) + 1)):
        if i or (j and anchored):
            table[i][j] = min(
                table[i - down][j - across] + price
                for down, across, price in _moves_to(a, b, i, j, metric, cost)
            )
    return table


def _moves_to(a, b, i, j, metric, cost):
    if i:
        yield 1, 0, cost(a[i - 1], "")
    if j:
        yield 0, 1, cost("", b[j - 1])
    if i and j and a[i - 1] == b[j - 1]:
        yield 1, 1, 0
    elif i and j and metric != "indel":
        yield 1, 1, cost(a[i - 1], b[j - 1])
        if metric == "osa" and i > 1 and j > 1 and a[i - 2 : i] == b[j - 2 : j][::-1]:
            yield 2, 2, cost(a[i - 2 : i], b[j - 2 : j])


def plain_distance(a, b, metric="levenshtein", cost=unit):
    return plain_table(a, b, metric, cost)[-1][-1]


def plain_path_costs(a, b, metric, cost=unit):
    """The cost of every path through the table, cheap or not."""

    def to(i, j):
        moves = _moves_to(a, b, i, j, metric, cost)
        return [c + price for di, dj, price in moves for c in to(i - di, j - dj)] or [0]

    return to(len(a), len(b))


def plain_score(a, b, pair, gap, extend, *, local):
    """Gotoh's three tables: paths that end in a pair, a deletion and an insertion."""
    nowhere = (-math.inf,) * 3
    cells = {(0, 0): (0, -math.inf, -math.inf)}
    for i, j in product(range(len(a) + 1), range(len(b) + 1)):
        if i or j:
            before = max(*cells.get((i - 1, j - 1), nowhere), 0 if local else -math.inf)
            above, left = cells.get((i - 1, j), nowhere), cells.get((i, j - 1), nowhere)
            cells[i, j] = (
                before + pair(a[i - 1], b[j - 1]) if i and j else -math.inf,
                max(above[0] + gap, above[1] + extend, above[2] + gap),
                max(left[0] + gap, left[1] + gap, left[2] + extend),
            )
    return max(map(max, cells.values())) if local else max(cells[len(a), len(b)])


def every_string(alphabet, longest):
    return ["".join(s) for n in range(longest + 1) for s in product(alphabet, repeat=n)]


def text_of(rng, alphabet, length):
    return "".join(rng.choices(alphabet, k=length))


def mistyped(rng, text, alphabet, edits):
    """A copy with edits of every kind, and now and then a long gap."""
    chars = list(text)
    for _ in range(edits):
        at, size = rng.randint(0, len(chars)), 40 if rng.random() < 0.03 else 1
        match rng.choice(["insert", "delete", "replace", "swap"]):
            case "insert":
                chars[at:at] = rng.choices(alphabet, k=size)
            case "delete":
                del chars[at : at + size]
            case "replace":
                chars[at : at + 1] = rng.choice(alphabet)
            case "swap":
                chars[at : at + 2] = reversed(chars[at : at + 2])
    return "".join(chars)


def pairs_of(rng, count, lengths=LENGTHS):
    """Pairs of strings, from equal to unrelated."""
    for _ in range(count):
        alphabet = rng.choice(ALPHABETS)
        a = text_of(rng, alphabet, rng.choice(lengths))
        if rng.random() < 0.25:
            yield a, text_of(rng, alphabet, rng.choice(lengths))
        else:
            edits = rng.choice([0, 1, 2, 5, len(a) // 50, len(a) // 20, len(a) // 5])
            yield a, mistyped(rng, a, alphabet, edits)
