"""Reading a list with one value a line. Quotes and commas are just text here."""

from collections.abc import Iterator

from fuzzydedup.files.readers.header import is_usual_name
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.text_file import TextFile
from fuzzydedup.files.table import VALUE_COLUMN, Contents, Row, batched


def read_lines(text: TextFile, reading: Reading) -> Contents:
    header_line, name = _header(text, reading)

    def rows() -> Iterator[Row]:
        with text.open() as stream:
            for number, line in text.lines(stream):
                if number % 1024 == 0:
                    text.report_progress(stream)
                if number <= header_line or line.isspace():
                    continue
                if fault := text.bad_bytes(line):
                    reading.reject(number, line, *fault)
                else:
                    yield [line.rstrip("\r\n")]

    return Contents([name], lambda: batched(rows(), 1))


def _header(text: TextFile, reading: Reading) -> tuple[int, str]:
    """The header's line, which is 0 if there is none, and the column's name."""
    options = reading.options
    with text.open() as stream:
        filled = ((n, line.strip()) for n, line in text.lines(stream) if not line.isspace())
        number, first = next((pair for pair in filled if pair[0] >= (options.header or 0)), (0, ""))
    if options.header and (number != options.header or text.bad_bytes(first)):
        advice = "Give --header the line of the column's name, or 0 if there is none"
        raise reading.error(f"line {options.header} holds no name", advice)
    if not number:
        raise reading.empty()
    if options.header:
        return number, first
    if options.format is None:
        if options.header is None and is_usual_name(first) and not text.bad_bytes(first):
            reading.note(f"line {number} is taken for the column's name; --header 0 if it is data")
            return number, first
        if any(delimiter in text.start for delimiter in ",;\t|"):
            reading.note("read as one value a line; --delimiter splits the lines into cells")
    return 0, VALUE_COLUMN
