"""Number formats that spell a code: a postcode under 00000, a phone number under (000) 000-0000.

A spreadsheet keeps 00601 as the number 601, and only its format holds the zeros that were typed.
Such a format is a *mask*, and a cell's text is what the mask shows. A format that dresses a
quantity, as #,##0.00 or 0" kg" does, is none, so that the text stays a number that can be added.
"""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "<>": operator.ne,
}
_PLACES = ("0", "#", "?")
_OF_QUANTITIES = re.compile(r"[.,%/@Ee]|\[\$[^-\]].*")  # as tokens; the last names a currency
_UNIT = re.compile(r"[%$¢-¥₠-₿]")
_THOUSANDS = re.compile(r"#+(?:[\s.,'’]#{2,3})*[\s.,'’]##0")
_LONGEST = 255  # Excel's limit on a format


class _Mask(NamedTuple):
    places: str
    literals: list[str]
    """What stands before each place, and after the last."""

    def fill(self, number: int) -> str:
        """Digits fill the places from the right, and the first place takes all that are left."""
        digits, count = str(number or ""), len(self.places)
        digits = digits.rjust(count - self.places.index("0"), "0") if "0" in self.places else digits
        cut = max(len(digits) - count + 1, 0)
        filled = [digits[:cut], *[""] * (count - 1 - len(digits)), *digits[cut:]]
        return "".join(map(operator.add, self.literals, [*filled, ""])).strip()


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    mask: _Mask | None


def masked(number: float, format: str | int) -> str | None:
    """What a mask shows of a whole number. None for any other format or number."""
    sections = _sections(format)
    if not sections or not 0 <= number < 1e19 or number % 1:
        return None
    if any(section.condition for section in sections):
        fitting = (m for c, m in sections if not c or _COMPARISONS[c[0]](number, c[1]))
        mask = next(fitting, None)
    else:
        mask = sections[2 if number == 0 and len(sections) > 2 else 0].mask
    text = mask.fill(int(number)) if mask else ""
    return text if _digits(text) else None


def unmasked(text: str, format: str | int) -> int | None:
    """The number that a mask shows as this very text, if there is one."""
    for _, mask in _sections(format):
        if mask and len(text) <= _LONGEST:
            before, after = _digits(mask.literals[0]), _digits(mask.literals[-1])
            number = int(_digits(text).removeprefix(before).removesuffix(after) or 0)
            if masked(number, format) == text:
                return number
    return None


@lru_cache(maxsize=1024)
def _sections(format: str | int) -> list[_Section]:
    """A format's parts between semicolons, or nothing if none is a mask, as no built-in one is."""
    if isinstance(format, int) or len(format) > _LONGEST:
        return []
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(format):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = [_Section(_condition(tokens), _mask(tokens)) for tokens in parts]
    return sections if any(section.mask for section in sections) else []


def _condition(tokens: list[str]) -> tuple[str, float] | None:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    return (found[1], float(found[2])) if found else None


def _mask(tokens: list[str]) -> _Mask | None:
    """A section is a mask if it pads with zeros, parts the digits, or leads with + or a digit."""
    places, literals = "", [""]
    for token in tokens:
        if token in _PLACES:
            places += token
            literals.append("")
        elif _OF_QUANTITIES.fullmatch(token) and (token != "/" or "?" in tokens):
            return None
        elif token[0] not in "[_*":  # a colour, a condition or padding
            literals[-1] += token[1:-1] if token[0] == '"' else token.removeprefix("\\")
    shape = "".join(map(operator.add, ["", *literals[1:-1]], places))
    if not places or _UNIT.search("".join(literals)) or _THOUSANDS.fullmatch(shape):
        return None
    is_mask = "0" in places[:-1] or shape != places or re.search(r"[+\d]", literals[0])
    return _Mask(places, literals) if is_mask else None


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", text)
