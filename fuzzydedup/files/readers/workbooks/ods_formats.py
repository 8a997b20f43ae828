"""OpenDocument's data styles, which are trees of elements, as the codes of number formats."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from fuzzydedup.files.sheets.cells import GENERAL

# The short and the long code of each part of a date or time.
_PARTS = {
    "year": ("yy", "yyyy"),
    "month": ("m", "mm"),
    "day": ("d", "dd"),
    "day-of-week": ("ddd", "dddd"),
    "hours": ("h", "hh"),
    "minutes": ("m", "mm"),
    "seconds": ("s", "ss"),
    "am-pm": ("AM/PM", "AM/PM"),
    "text-content": ("@", "@"),
}
_NEEDS_NO_QUOTES = re.compile(r"[-+:() ]*")
_MOST_DIGITS = 30


def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their names without a namespace."""
    return {local_name(key): value for key, value in element.items()}


def format_code(name: str, styles: Mapping[str, Element]) -> str:
    """The code of the data style with this name. The styles that it maps to become sections."""
    if name not in styles:
        return GENERAL
    sections = []
    for link in map(attributes, styles[name].findall("{*}map")):
        if (other := styles.get(link.get("apply-style-name", ""))) is not None:
            test = link.get("condition", "").removeprefix("value()").replace("!=", "<>")
            sections.append((test.replace(" ", ""), _section(other)))
    is_by_sign = [test for test, _ in sections] in ([">=0"], [">0", "<0"], [">0", "<0", "=0"])
    codes = [code if is_by_sign else f"[{test}]{code}" for test, code in sections]
    return ";".join([*codes, _section(styles[name])]) or GENERAL


def _section(style: Element) -> str:
    kind, code = local_name(style.tag), ""
    is_elapsed = attributes(style).get("truncate-on-overflow") == "false"
    for part in style:
        name, about = local_name(part.tag), attributes(part)
        if name in _PARTS:
            own = _PARTS[name][about.get("style") == "long"]
            own = "mm" + own if about.get("textual") == "true" else own
            code += (f"[{own}]" if is_elapsed else own) + _decimals(about)
            is_elapsed = False
        elif name == "text":
            code += _literal(part.text or "", kind)
        elif name == "currency-symbol":
            code += f"[${part.text or ''}]"
        elif name == "number":
            code += _number(part, about)
        elif name == "scientific-number":
            code += f"0{_decimals(about)}E+00"
        elif name == "fraction":
            code += "# ??/??"
        elif name == "text-properties" and about.get("color", "").lower() == "#ff0000":
            code += "[Red]"
    return code


def _literal(text: str, kind: str) -> str:
    if kind == "percentage-style" and "%" in text:
        return "%".join(_literal(piece, "") for piece in text.split("%"))
    is_in_date = kind in ("date-style", "time-style") and not text.strip("/., ")
    if is_in_date or _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    return '"{}"'.format(text.replace('"', '"\\""'))


def _number(element: Element, about: Mapping[str, str]) -> str:
    """Embedded text stands before as many digits of the whole part as its position says."""
    zeros, is_grouped = _count(about, "min-integer-digits"), about.get("grouping") == "true"
    embedded = {
        _count(attributes(text), "position"): _literal(text.text or "", "")
        for text in element.findall("{*}embedded-text")
    }
    if "decimal-places" not in about and zeros <= 1 and not (embedded or is_grouped):
        return GENERAL
    if is_grouped:
        embedded.setdefault(3, ",")
    width = max(zeros, max(embedded, default=0) + 1)
    places = (("0" if n < zeros else "#") + embedded.get(n, "") for n in reversed(range(width)))
    return "".join(places) + _decimals(about)


def _decimals(about: Mapping[str, str]) -> str:
    most = _count(about, "decimal-places")
    fewest = _count(about, "min-decimal-places") if "min-decimal-places" in about else most
    return "." + ("0" * fewest).ljust(most, "#") if most else ""


def _count(about: Mapping[str, str], name: str) -> int:
    return min(int(about.get(name, 0)), _MOST_DIGITS)
