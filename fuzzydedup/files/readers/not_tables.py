"""Recognising files that are no table, so that they are refused by name and not read as lines.

Binary files are known here by their signatures, and text by ``documents.py``.
"""

import mmap
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.documents import (
    COPY_TABLE,
    EXPORT,
    GIVE_TABLE,
    Kind,
    kind_of_text,
)
from fuzzydedup.files.readers.text.encoding import evident_encoding

_START_BYTES = 2**15  # enough to get past a licence in comments

_UNPACK = "Unpack it first"
_WORD = Kind("a Word document", COPY_TABLE)
_POWERPOINT = Kind("a PowerPoint presentation", COPY_TABLE)

# Each holds a byte that text does not, as a table may begin with BMW or ID3.
_SIGNATURES = {
    rb"\x89PNG\r\n": Kind("a PNG image", GIVE_TABLE),
    rb"\xff\xd8\xff": Kind("a JPEG image", GIVE_TABLE),
    rb"GIF8[79]a.{0,7}[\0-\x08]": Kind("a GIF image", GIVE_TABLE),
    rb"II[*+]\0|MM\0[*+]": Kind("a TIFF image", GIVE_TABLE),
    rb"BM.{4}\0{4}": Kind("a BMP image", GIVE_TABLE),
    rb"RIFF.{4}WEBP": Kind("a WebP image", GIVE_TABLE),
    rb"\0\0..ftyp(hei|mif1|avif)": Kind("a HEIF image", GIVE_TABLE),
    rb"\0\0..ftyp|RIFF.{4}(WAVE|AVI )|ID3[\x02-\x04]|(OggS|fLaC)\0|\x1aE\xdf\xa3": Kind(
        "audio or video", GIVE_TABLE
    ),
    rb"\x7fELF|MZ.[\0-\x02].\0|\xcf\xfa\xed\xfe": Kind("a program", GIVE_TABLE),
    rb".{257}ustar(\0|  \0)": Kind("a tar archive", _UNPACK),
    rb"Rar!\x1a\x07": Kind("a RAR archive", _UNPACK),
    rb"PK\x05\x06": Kind("an empty zip archive", GIVE_TABLE),
    rb"BZh[1-9]1AY&SY|\x04\x22M\x18|\x1f\x9d": Kind("compressed data", _UNPACK),
    rb"!BDN.{4}SM": Kind("an Outlook mailbox", EXPORT),
    rb"PGDMP\x01": Kind("a PostgreSQL dump", "Restore it, and export the table as CSV"),
}
# These do hold tables, but in no format that is read.
_OTHER_FORMATS = {
    rb"Obj\x01": "Avro",
    rb"ORC.{0,3}[\0-\x08]": "ORC",
    rb"ARROW1\0|FEA1\0": "Arrow (Feather)",
    rb"\0\x01\0\0Standard (Jet|ACE)": "Access",
    rb".{8}DUCK.\0": "DuckDB",
    rb"\$FL[23]@\(#\)": "SPSS",
    rb"<stata_dta>": "Stata",
    rb"\x89HDF\r\n": "HDF5",
}
_ZIP_PARTS = {
    "word/document.xml": _WORD,
    "ppt/presentation.xml": _POWERPOINT,
    "Index/Document.iwa": Kind("a Numbers, Pages or Keynote document", EXPORT),
}
_ZIP_TYPES = {
    b"application/vnd.oasis.opendocument.text": Kind("an OpenDocument text", COPY_TABLE),
    b"application/vnd.oasis.opendocument.pres": Kind("an OpenDocument presentation", COPY_TABLE),
    b"application/epub": Kind("an EPUB book", GIVE_TABLE),
}
_OLE_STREAMS = {
    "__substg1.0_": Kind("an Outlook message", GIVE_TABLE),
    "PowerPoint Document": _POWERPOINT,
    "WordDocument": _WORD,
}


def refuse_non_table(file: Path, reading: Reading) -> None:
    """Raise if a file in none of our binary formats is recognisably something else than a table."""
    with file.open("rb") as stream:
        start = stream.read(_START_BYTES)
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            raise reading.error(kind.problem, kind.advice)
    for signature, format in _OTHER_FORMATS.items():
        if re.match(signature, start, re.DOTALL):
            raise reading.error(f"{format} files are not read", "Save its table as CSV or Parquet")
    if reading.options.format is None:
        known = evident_encoding(
            start
        )  # every other encoding spells what is looked for as ASCII does
        text = start.decode(reading.options.encoding or known or "latin-1", "replace")
        if document := kind_of_text(text):
            other_way = "If it is a table or a list after all, say so with --input-format"
            raise reading.error(document.problem, f"{document.advice}. {other_way}")


def refuse_zipped_document(archive: zipfile.ZipFile, reading: Reading) -> None:
    """Raise if a zip archive, which xlsx and ods files are too, is another kind of document."""
    names, declared = archive.namelist(), b""
    with suppress(Exception), archive.open("mimetype") as part:  # absent, locked or damaged
        declared = part.read(100)
    kinds = [kind for name, kind in _ZIP_PARTS.items() if name in names]
    kinds += [kind for name, kind in _ZIP_TYPES.items() if declared.startswith(name)]
    if kinds:
        raise reading.error(kinds[0].problem, kinds[0].advice)


def refuse_ole_document(file: Path, reading: Reading) -> None:
    """Raise if a file that has the container of xls, but no workbook, is a known document."""
    with file.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        for name, kind in _OLE_STREAMS.items():
            if data.find(name.encode("utf-16-le")) >= 0:
                raise reading.error(kind.problem, kind.advice)
