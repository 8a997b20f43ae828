"""Reading and writing users' files. A table is a list of column names and rows of text."""

from fuzzydedup.files.formats import READ_FORMATS, WRITE_FORMATS, format_of
from fuzzydedup.files.options import ReadOptions
from fuzzydedup.files.readers.open_table import TableSource, Upload, open_table, open_tables
from fuzzydedup.files.table import Cell, Table
from fuzzydedup.files.writers.replace import refuse_overwrite, replacing
from fuzzydedup.files.writers.write_table import write_json, write_table

__all__ = [
    "READ_FORMATS",
    "WRITE_FORMATS",
    "Cell",
    "ReadOptions",
    "Table",
    "TableSource",
    "Upload",
    "format_of",
    "open_table",
    "open_tables",
    "refuse_overwrite",
    "replacing",
    "write_json",
    "write_table",
]
