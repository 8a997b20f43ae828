"""Other ways to write what was typed: sizes, numbers, padded codes and a few words.

They are synonyms that need no list from the user. Each is a run of terms that must follow one
another in the record, and each of those may have several spellings.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fuzzydedup.search.units import FAMILIES, UNITS

Spellings = tuple[str, ...]

_NUMBER_WORDS = str.split(
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
    " sixteen seventeen eighteen nineteen twenty"
)
_NUMERALS = str.split("i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx")
_VALUES = {w: str(n) for words in (_NUMBER_WORDS, _NUMERALS) for n, w in enumerate(words, 1)}
_GROUPS = (
    "+ plus; mouse mice; foot feet; tooth teeth; goose geese; child children; man men;"
    " woman women; person people"
)
_WORDS = {w: group for group in map(str.split, _GROUPS.split(";")) for w in group}
_BARCODE_LENGTHS = (8, 12, 13, 14)
_SHORTEST_BARCODE = 7
_LONGEST_NUMBER = 12
_MOST_DECIMALS = 3
_DENOMINATORS = (2, 4, 8, 16, 32)


class Equivalent(NamedTuple):
    pieces: int
    """How many of the query's it stands for."""
    terms: tuple[Spellings, ...]
    follows: bool = False
    """Whether it must come right after the word before, as a sequel's numeral does."""


def unit_follows(texts: Sequence[str], place: int) -> bool:
    """Whether the piece at a place is a number, and the next its unit."""
    is_number = texts[place][0].isdigit() or texts[place] in _NUMBER_WORDS
    return is_number and place + 1 < len(texts) and texts[place + 1] in UNITS


def equivalents(texts: Sequence[str], place: int) -> Iterator[Equivalent]:
    """Those of the pieces from a place on."""
    text = texts[place]
    if unit_follows(texts, place):
        yield from _quantities(_VALUES.get(text, text), texts[place + 1])
    elif text in _WORDS:
        yield Equivalent(1, (tuple(word for word in _WORDS[text] if word != text),))
    elif text in _VALUES and (len(text) > 1 or 0 < place == len(texts) - 1):
        yield Equivalent(1, ((_VALUES[text],),), follows=place > 0 and text in _NUMERALS)
        if place and text in _NUMBER_WORDS:
            yield Equivalent(1, ((_NUMERALS[_NUMBER_WORDS.index(text)],),), follows=True)
    elif text == "by" and 0 < place < len(texts) - 1 and texts[place - 1][0].isdigit():
        yield Equivalent(1, (("x",),))
    elif text.isdigit() and len(text) >= _SHORTEST_BARCODE:
        bare = text.lstrip("0") or "0"
        padded = {bare, *(bare.zfill(length) for length in _BARCODE_LENGTHS)}
        yield Equivalent(1, (tuple(sorted(padded - {text})),))
    elif text[0].isdigit():
        for terms in _writings(text):
            if others := tuple(spelling for spelling in terms[0] if spelling != text):
                yield Equivalent(1, (others, *terms[1:]))
        if place and text in _VALUES.values() and texts[place - 1].isalpha():
            yield Equivalent(1, ((_NUMERALS[int(text) - 1],),), follows=True)


@lru_cache(maxsize=1024)
def _quantities(number: str, name: str) -> list[Equivalent]:
    typed, value = UNITS[name], _value(number)
    found = [Equivalent(2, (*terms, typed.spellings)) for terms in _writings(number)]
    if "oz" in typed.spellings:
        found.append(Equivalent(2, ((number,), ("fl", "fluid"), typed.spellings)))
    for unit in FAMILIES[typed.family] if value else ():
        if unit != typed and (spellings := _decimals(value * typed.size / unit.size)):
            found.append(Equivalent(2, (spellings, unit.spellings)))
    return found


def _value(number: str) -> Fraction:
    """0 for what has none worth converting: a code, or a fraction over nothing."""
    is_code = len(number) > _LONGEST_NUMBER or (number[0] == "0" and number[1:2].isdigit())
    return Fraction(0) if is_code or number.rstrip("0").endswith("/") else Fraction(number)


def _decimals(value: Fraction) -> Spellings:
    """With and without the zeros that may end it, unless it needs too many places."""
    if (value * 10**_MOST_DECIMALS).denominator != 1:
        return ()
    text = f"{(Decimal(value.numerator) / value.denominator).normalize():f}"
    places = len(text.partition(".")[2])
    return tuple(text + "0" * more for more in range(_MOST_DECIMALS - places + 1 if places else 1))


@lru_cache(maxsize=1024)
def _writings(number: str) -> list[tuple[Spellings, ...]]:
    """One number as a decimal, a word or a fraction. The first of these has it as it was typed."""
    if not (value := _value(number)):
        return [((number,),)]
    spellings = [number, *_decimals(value)]
    whole, part = divmod(value, 1)
    if not part and whole <= len(_NUMBER_WORDS):
        spellings.append(_NUMBER_WORDS[whole - 1])
    if part.denominator in _DENOMINATORS and not whole:
        spellings.append(str(part))
    found: list[tuple[Spellings, ...]] = [(tuple(dict.fromkeys(spellings)),)]
    if part.denominator in _DENOMINATORS and whole:
        found.append(((str(whole),), (str(part),)))
    return found
