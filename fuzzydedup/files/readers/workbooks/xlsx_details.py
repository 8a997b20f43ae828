"""What an xlsx sheet shows but the workbook parser leaves out.

A postcode typed as 00601 is often kept as the number 601 with the format 00000, and a failed
formula shows an error such as #N/A. The sheet's XML is parsed again only if it may have such cells.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_PADDING_FORMAT = re.compile(r"00[0 -]*")
_ERROR_OR_FORMULA = re.compile(rb't="e"|[<:]f[ >]')
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")


@dataclass
class Details:
    """Cells are listed by row, counted from 1, each with its column, counted from 0."""

    patterns: dict[int, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    errors: dict[int, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    unsaved_formulas: int = 0


def zero_padded(digits: str, pattern: str) -> str:
    """A whole number in a format such as 00000 or 000-00-0000."""
    places = pattern.count("0")
    if not digits.isdigit() or len(digits) > places:
        return digits
    return pattern.replace("0", "{}").format(*digits.zfill(places))


def find_details(file: Path, sheet: str) -> Details:
    details = Details()
    with ZipFile(file) as archive:
        part = _sheet_part(archive, sheet)
        patterns = _padding_styles(archive)
        if part is None or not (patterns or _has_errors_or_formulas(archive, part)):
            return details
        for row, column, cell in _cells(archive, part):
            kind, value = cell.get("t", "n"), cell.findtext("{*}v")
            if kind == "e" and value:
                details.errors[row].append((column, value))
            elif kind == "n" and value and (pattern := patterns.get(cell.get("s", "0"))):
                details.patterns[row].append((column, pattern))
            elif kind == "n" and not value and cell.find("{*}f") is not None:
                details.unsaved_formulas += 1
    return details


def _elements(archive: ZipFile, part: str, path: str) -> list[Element]:
    return fromstring(archive.read(part)).findall(path) if part in archive.namelist() else []


def _sheet_part(archive: ZipFile, name: str) -> str | None:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in _elements(archive, "xl/workbook.xml", "{*}sheets/{*}sheet"):
        if sheet.get("name") == name:
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            target = targets.get(link, "")
            part = target[1:] if target.startswith("/") else f"xl/{target}"
            return part if part in archive.namelist() else None
    return None


def _padding_styles(archive: ZipFile) -> dict[str, str]:
    """The pattern of each style that pads numbers with zeros."""
    codes = {
        format.get("numFmtId"): format.get("formatCode", "").replace("\\", "").replace('"', "")
        for format in _elements(archive, "xl/styles.xml", "{*}numFmts/{*}numFmt")
    }
    styles = _elements(archive, "xl/styles.xml", "{*}cellXfs/{*}xf")
    patterns = {str(i): codes.get(style.get("numFmtId"), "") for i, style in enumerate(styles)}
    return {style: code for style, code in patterns.items() if _PADDING_FORMAT.fullmatch(code)}


def _has_errors_or_formulas(archive: ZipFile, part: str) -> bool:
    with archive.open(part) as xml:
        tail = b""
        while chunk := xml.read(2**20):
            if _ERROR_OR_FORMULA.search(tail + chunk):
                return True
            tail = chunk[-8:]
    return False


def _cells(archive: ZipFile, part: str) -> Iterator[tuple[int, int, Element]]:
    with archive.open(part) as xml:
        for _, element in iterparse(xml):
            if element.tag.endswith("}row"):
                for cell in element:
                    if reference := _REFERENCE.fullmatch(cell.get("r", "")):
                        yield int(reference[2]), _column_number(reference[1]), cell
                element.clear()


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
