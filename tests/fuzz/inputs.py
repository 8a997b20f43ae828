"""Random text for the fuzz tests. FUZZYDEDUP_FUZZ=20 runs twenty times as many cases."""

import os

SCALE = float(os.environ.get("FUZZYDEDUP_FUZZ", "1"))

# Characters of each of Python's widths, and those that case, folding or splitting treats apart.
ODD = [*"\0\x0b\x1a\x1f\x7f\x85\xa0éßİÿ½²٣ﬃﷺ™\u0301\u200b\u2028\ufeff中ก한＝😀\U0010ffff"]


def rounds(count):
    return range(max(1, round(count * SCALE)))


def text(rng, pieces, most):
    """Up to `most` pieces, now and then an odd character or any character at all."""
    return "".join(_piece(rng, pieces) for _ in range(rng.randint(0, most)))


def _piece(rng, pieces):
    chance = rng.random()
    if chance < 0.02:
        return chr(rng.choice([rng.randrange(0xD800), rng.randrange(0xE000, 0x20000)]))
    return rng.choice(ODD if chance < 0.1 else pieces)


def mutated(rng, sound, pieces):
    """Text or bytes with a few stretches dropped, repeated, replaced or cut off."""
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(sound))
        end = start + rng.choice([0, 0, 1, 1, 1, 2, 8, len(sound)])
        middle = rng.choice([sound[:0], sound[start:end] * 2, *rng.choices(pieces, k=3)])
        sound = sound[:start] + middle + sound[end:]
    return sound
