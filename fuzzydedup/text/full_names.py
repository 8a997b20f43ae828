"""Cutting a person's name in two for storing, with every word kept as it was written."""

_PARTICLES = "van von de der den del della di da dos du la le ten ter bin ibn al el mac st"
_SUFFIXES = "jr sr ii iii iv phd md esq dds cpa"


def given_and_surname(name: str) -> tuple[str, str]:
    """ "Ann M. de Wit Jr." and "de Wit Jr., Ann M." both give "Ann M." and "de Wit Jr."."""
    before, comma, after = map(str.strip, name.partition(","))
    if comma and after and not _is_among(after, _SUFFIXES):
        return after, before
    words = name.split()
    cut = len(words) - 1
    while cut > 1 and (_is_among(words[cut], _SUFFIXES) or _is_among(words[cut - 1], _PARTICLES)):
        cut -= 1
    cut = max(cut, 1)
    return " ".join(words[:cut]), " ".join(words[cut:])


def _is_among(word: str, known: str) -> bool:
    return word.lower().replace(".", "").strip(",") in known.split()
