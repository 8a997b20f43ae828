"""The details of an xlsx sheet. Its XML is parsed again only if it may have any."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from fuzzydedup.files.readers.workbooks.details import Detail, Details
from fuzzydedup.files.sheets.cells import GENERAL, Format

_ERROR_OR_FORMULA = re.compile(rb't="e"|[<:]f[ >]')
_FIRST_CUSTOM_FORMAT = 164


def xlsx_details(file: Path, sheet: str) -> Details:
    with ZipFile(file) as archive:
        part, formats = _sheet_part(archive, sheet), _formats(archive)
        if part is None or not (formats or _has_errors_or_formulas(archive, part)):
            return
        scan = _Scan(formats)
        with archive.open(part) as xml:
            while chunk := xml.read(2**18):
                yield from scan.feed(chunk)
        yield from scan.finish()


class _Scan:
    """Goes through a sheet by its opening tags alone, to spare a call for each closing one."""

    def __init__(self, formats: Mapping[str, Format]) -> None:
        self._plain = {style: Detail(format) for style, format in formats.items()}
        self._rows: list[tuple[int, dict[int, Detail]]] = [(0, {})]
        self._column = -1
        self._cell: dict[str, str] | None = None
        self._in_value = False
        self._text: list[str] = []
        self._parser = ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.CharacterDataHandler = self._text.append

    def feed(self, chunk: bytes) -> Details:
        """The rows that this chunk completes."""
        self._parser.Parse(chunk)
        whole, self._rows = self._rows[:-1], self._rows[-1:]
        return iter(whole)

    def finish(self) -> Details:
        self._parser.Parse(b"", True)
        self._open("row", {})
        return iter(self._rows[:-1])

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if self._in_value:
            self._take_value()
        self._text.clear()
        name = _local_name(tag)
        if name == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_number(letters) if letters else self._column + 1
            self._cell = attributes
            if plain := self._plain.get(attributes.get("s", "0")):
                self._rows[-1][1][self._column] = plain
        elif name == "row":
            self._rows.append((int(attributes.get("r", self._rows[-1][0] + 1)), {}))
            self._column, self._cell = -1, None
        elif name not in ("v", "f"):  # later parts of a sheet have other things of those names
            self._cell = None
        elif self._cell is not None:
            kind = self._cell.get("t", "n")
            self._in_value = name == "v" and kind in ("n", "e")
            if name == "f" and kind == "n":
                self._note(is_unsaved=True)

    def _take_value(self) -> None:
        self._in_value, value = False, "".join(self._text).strip()
        if value and self._cell and self._cell.get("t") == "e":
            self._note(error=value)
        elif value and self._column in self._rows[-1][1]:
            self._note(serial=float(value))

    def _note(
        self, serial: float | None = None, error: str | None = None, is_unsaved: bool = False
    ) -> None:
        cells = self._rows[-1][1]
        format = cells[self._column].format if self._column in cells else GENERAL
        cells[self._column] = Detail(format, serial, error, is_unsaved)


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


def _formats(archive: ZipFile) -> dict[str, Format]:
    """The number format of each style that has one."""
    codes = {
        format.get("numFmtId"): format.get("formatCode") or GENERAL
        for format in _elements(archive, "xl/styles.xml", "{*}numFmts/{*}numFmt")
    }
    formats: dict[str, Format] = {}
    for place, style in enumerate(_elements(archive, "xl/styles.xml", "{*}cellXfs/{*}xf")):
        id = style.get("numFmtId", "0")
        is_built_in = id.isdecimal() and 0 < int(id) < _FIRST_CUSTOM_FORMAT
        if (format := codes.get(id, int(id) if is_built_in else GENERAL)) != GENERAL:
            formats[str(place)] = format
    return formats


def _has_errors_or_formulas(archive: ZipFile, part: str) -> bool:
    with archive.open(part) as xml:
        tail = b""
        while chunk := xml.read(2**20):
            if _ERROR_OR_FORMULA.search(tail + chunk):
                return True
            tail = chunk[-8:]
    return False


@cache
def _local_name(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
