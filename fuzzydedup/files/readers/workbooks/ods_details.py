"""The details of an ods sheet: the number format of each cell."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from fuzzydedup.files.readers.workbooks.details import Detail, Details
from fuzzydedup.files.readers.workbooks.ods_formats import attributes, format_code, local_name

_MOST_ANCESTORS = 20  # of a style; a damaged file's may form a circle


def ods_details(file: Path, sheet: str, height: int, width: int) -> Details:
    """Only so many rows and columns are given, as a file repeats its empty ones to the very end."""
    styles, number = _Styles(), 0
    columns: list[str] = []
    with ZipFile(file) as archive:
        if "styles.xml" in archive.namelist():
            styles.learn(fromstring(archive.read("styles.xml")))
        for element in _columns_and_rows(archive, sheet, styles):
            about = attributes(element)
            default = about.get("default-cell-style-name", "")
            if local_name(element.tag) == "table-column":
                columns += [default] * _repeats(about, "columns", width - len(columns))
                continue
            names: list[str] = []
            for cell in map(attributes, element):
                own = cell.get("style-name", default)
                names += [own] * _repeats(cell, "columns", width - len(names))
            cells = {
                place: styles.detail(name or "".join(columns[place : place + 1]))
                for place, name in enumerate(names)
            }
            for _ in range(_repeats(about, "rows", height - number)):
                number += 1
                yield number, cells


class _Styles:
    def __init__(self) -> None:
        self._of_data: dict[str, Element] = {}
        self._of_cells: dict[str, dict[str, str]] = {}
        self._details: dict[str, Detail] = {}

    def learn(self, root: Element) -> None:
        for element in root.iter():
            about = attributes(element)
            if about.get("family") == "table-cell":
                self._of_cells[about.get("name", "")] = about
            elif element.tag.endswith("-style") and "name" in about:
                self._of_data[about["name"]] = element

    def detail(self, name: str) -> Detail:
        if name not in self._details:
            style = self._of_cells.get(name, {})
            for _ in range(_MOST_ANCESTORS):
                if "data-style-name" not in style:
                    style = self._of_cells.get(style.get("parent-style-name", ""), {})
            self._details[name] = Detail(
                format_code(style.get("data-style-name", ""), self._of_data)
            )
        return self._details[name]


def _columns_and_rows(archive: ZipFile, sheet: str, styles: _Styles) -> Iterator[Element]:
    """Those of one sheet. The styles, which come before them, are learned on the way."""
    is_wanted = False
    with archive.open("content.xml") as xml:
        for event, element in iterparse(xml, ("start", "end")):
            name = local_name(element.tag)
            if name == "table":
                if is_wanted and event == "end":
                    return
                is_wanted = attributes(element).get("name") == sheet
            elif event == "end" and name == "automatic-styles":
                styles.learn(element)
            elif event == "end" and name in ("table-column", "table-row"):
                if is_wanted:
                    yield element
                element.clear()


def _repeats(about: dict[str, str], what: str, most: int) -> int:
    return min(int(about.get(f"number-{what}-repeated", 1)), most)
