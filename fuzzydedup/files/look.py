"""What a list's file was like beyond its text, so that a result can be written the same way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fuzzydedup.files.sheets.cells import Style, Type
from fuzzydedup.files.table import Table


@dataclass(frozen=True)
class Look:
    line_end: str | None = None
    sheet: str | None = None
    styles: Mapping[str, Sequence[Style]] = field(default_factory=dict)
    """The usual ones of each column that came from a workbook."""

    @classmethod
    def of(cls, table: Table) -> "Look":
        columns = zip(table.columns, table.styles, strict=False)
        styles = {name: own.usual for name, own in columns if own}
        return cls(table.line_end, table.section if styles else None, styles)

    @property
    def plain(self) -> "Look":
        """For a result that has none of the list's columns."""
        return Look(self.line_end)

    def over(self, other: "Look") -> "Look":
        """The look of two files as one list, in which this one leads."""
        styles = {
            name: list(dict.fromkeys([*self.styles.get(name, ()), *other.styles.get(name, ())]))
            for name in {**self.styles, **other.styles}
        }
        return Look(self.line_end or other.line_end, self.sheet or other.sheet, styles)

    def renamed(self, names: Mapping[str, str]) -> "Look":
        """With only the columns that are named, each under its new name."""
        styles = {new: self.styles[old] for old, new in names.items() if old in self.styles}
        return Look(self.line_end, self.sheet, styles)

    def to_json(self) -> dict[str, Any]:
        styles = {
            name: [[s.type.value, s.format] for s in own] for name, own in self.styles.items()
        }
        parts = {"line_end": self.line_end, "sheet": self.sheet, "styles": styles}
        return {key: part for key, part in parts.items() if part}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Look":
        styles = {
            name: [Style(Type(type), format) for type, format in own]
            for name, own in saved.get("styles", {}).items()
        }
        return cls(saved.get("line_end"), saved.get("sheet"), styles)


NO_LOOK = Look()
