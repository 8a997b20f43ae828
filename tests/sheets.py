"""Workbooks as a library that the package does not use writes and reads them."""

import openpyxl


def write_sheet(path, rows, name="People"):
    """Rows are dicts. A cell is a value, or a value and its number format."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = name
    sheet.append(list(rows[0]))
    for number, row in enumerate(rows, start=2):
        for place, given in enumerate(row.values(), start=1):
            value, format = given if isinstance(given, tuple) else (given, "General")
            cell = sheet.cell(number, place, value)
            cell.number_format = format
            if cell.data_type == "f":
                cell.data_type = "s"
    book.save(path)


class Seen(tuple):
    """A cell's value and format. Two are equal only if their types are, as TRUE and 1 are not."""

    def __eq__(self, other):
        return tuple(self) == tuple(other) and self.type == getattr(other, "type", self.type)

    def __ne__(self, other):
        return not self == other


def read_sheet(path, name="People"):
    def seen(cell):
        both = Seen((cell.value, cell.number_format))
        both.type = cell.value is not None and cell.data_type
        return both

    header, *rows = openpyxl.load_workbook(path)[name].iter_rows()
    return [{top.value: seen(cell) for top, cell in zip(header, row, strict=True)} for row in rows]
