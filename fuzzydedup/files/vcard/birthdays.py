"""Birthdays with no year: --0415 in version 4.0, and Apple's 1604-04-15 in 3.0, which has none."""

import re

from fuzzydedup.files.vcard.card import Property

OMITTED_YEAR = "x-apple-omit-year"

_NO_YEAR = "1604"
_DAY = re.compile(r"(\d{4}|--)-?(\d\d)-?(\d\d)(?:T.*|;*)")


def birthday(line: Property) -> tuple[str, str]:
    """The year and the day, as 1985 and 04-15. Each is empty if it is not known."""
    if not (found := _DAY.fullmatch(line.value.strip())):
        return "", ""
    year, month, day = found.groups()
    is_omitted = year in ("--", _NO_YEAR, *line.parameter(OMITTED_YEAR))
    return "" if is_omitted else year, f"{month}-{day}"


def in_version(line: Property, version: str) -> Property:
    """A birthday with no year as that version writes it, and any other as it is."""
    year, day = birthday(line)
    if year or not day:
        return line
    bare = line.without(OMITTED_YEAR, "value")
    if version == "4.0":
        return bare._replace(value=f"--{day.replace('-', '')}")
    return bare._replace(value=f"{_NO_YEAR}-{day}").plus(f"{OMITTED_YEAR.upper()}={_NO_YEAR}")
