"""The parts of an address."""

import re

from fuzzydedup.dedup.kinds import parse, vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind, Role
from fuzzydedup.dedup.kinds.sample import AMOUNT, ColumnSample
from fuzzydedup.dedup.levels import Method, Style

_POSTCODE = re.compile(
    r"\d{5}(-\d{4}|\.0)?|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d|\d{4} ?[a-z]{2}"
)
_STREET = re.compile(r"\d+[a-z]?,? [^\W\d]{2}.*|.*(str|strasse|weg|straat|laan|gatan|vej)\.? \d+.?")


_GLUED = re.compile(r"(?i)(?<=[a-z]{3})(?=str(?:asse)?\b)")  # Lindenstr. is Linden Strasse
_DEGREES = re.compile(r"-?\d{1,3}([.,]\d+)?")
_POINT = re.compile(r"(point ?)?[(\[]?-?\d{1,3}\.\d{3,}[,; ]+-?\d{1,3}\.\d{3,}[)\]]?")


def _are_streets(column: ColumnSample) -> bool:
    streets = max(column.share_with(vocabulary.STREET_TYPES), column.share(_STREET.fullmatch))
    return streets > 0.5 and column.mean_words < 12 and not column.is_single_words


STREET = Kind(
    name="street",
    headers=(
        Header(
            "street",
            170,
            r"street|addr(ess)?|strasse|adresse|anschrift|rue|calle|direccion|indirizzo"
            r"|адрес|地址|住所|주소",
            lambda column: column.share(AMOUNT.fullmatch) < 0.5,
        ),
    ),
    fits=_are_streets,
    parse=lambda text: _GLUED.sub(" ", text) if "str" in text else text,
    parse_cues=("str",),
    rewrites=vocabulary.STREET_FORMS,
    method=Method.WORDS,
    generic_words=tuple(vocabulary.STREET_TYPES.values()),
    role=Role.ADDRESS,
    changes=0.05,
    most_changes=0.4,
    chance=1e-5,
)

POSTCODE = Kind(
    name="postcode",
    headers=(
        Header(
            "postcode",
            140,
            r"zip( code)?|post(al)? code|postal|plz|postleitzahl|cep|pin code",
            lambda column: not column.is_wordy,
        ),
    ),
    fits=lambda column: column.share(_POSTCODE.fullmatch) > 0.7,
    parse=parse.plain_postcode,
    style=Style.CODE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, "0", "99999"),
    method=Method.CODE,
    role=Role.AREA,
    changes=0.05,
    most_changes=0.5,
    chance=1e-2,
)

PLACE = Kind(
    name="place",
    headers=(
        Header(
            "birthplace",
            150,
            r"birth (place|city|country)|place of birth",
            lambda column: column.is_wordy,
        ),
        Header(
            "place",
            160,
            r"city|town|suburb|locality|county|state|province|region|country|district|borough"
            r"|neighbou?rhood|municipality|ort|stadt|ville|ciudad|citta",
            lambda column: column.is_wordy,
        ),
    ),
    fits=lambda column: column.is_single_words,
    splits_ideographs=False,
    rewrites=vocabulary.PLACE_FORMS,
    method=Method.NAME,
    role=Role.AREA,
    changes=0.05,
    most_changes=0.6,
    chance=5e-2,
)

COORDINATES = Kind(
    name="coordinates",
    headers=(
        Header(
            "latitude",
            42,
            r"lat|latitude?|breitengrad",
            lambda column: column.share(_DEGREES.fullmatch) > 0.8,
        ),
        Header(
            "longitude",
            43,
            r"lon|lng|long$|longitude?|langengrad",
            lambda column: column.share(_DEGREES.fullmatch) > 0.8,
        ),
    ),
    fits=lambda column: column.share(_POINT.fullmatch) > 0.8,
    parse=parse.plain_degrees,
    style=Style.CODE,
    method=Method.POINT,
    role=Role.ADDRESS,
    changes=0.003,
    most_changes=0.2,
    chance=1e-5,
)
"""A latitude and a longitude, in two columns or in one. They are the field's two slots."""
