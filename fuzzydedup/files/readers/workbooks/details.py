"""What a sheet holds but the workbook parser leaves out. Each format has a module that finds it."""

from collections.abc import Iterator
from typing import NamedTuple

from fuzzydedup.files.sheets.cells import GENERAL, Format


class Detail(NamedTuple):
    format: Format = GENERAL
    serial: float | None = None
    """The number in the file, of which the parser may have made a date."""
    error: str | None = None
    is_unsaved: bool = False
    """Whether it is a formula with no saved result."""


Details = Iterator[tuple[int, dict[int, Detail]]]
"""Rows in order, counted from 1, each with its cells by their columns, counted from 0.

Cells and rows of which there is nothing to say may be left out.
"""
