"""Telling the encoding of a text file.

A byte-order mark settles it. So does being valid UTF-8 from end to end, which other text hardly
ever is. A file that is partly UTF-8 is damaged UTF-8, since any code page would garble its good
lines. What remains is in a legacy code page, and is judged by its words that are not ASCII.

General detectors want running prose, and on a list of names they often mistake one Latin code page
for another. So those are tried here, each against the alphabets that it was made for, and only
other scripts are left to charset-normalizer.
"""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}

_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# In order of preference, for when several fit equally well.
_LATIN_ALPHABETS = {
    "cp1252": (_WESTERN, "áæðéíóöúýþ"),
    "cp1250": _CENTRAL,
    "cp1254": ("âçğıİöşü",),
    "iso8859-2": _CENTRAL,
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac-roman": (_WESTERN,),
    "cp850": (_WESTERN,),
}
_OTHER_SCRIPTS = ["cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"]
_OTHER_SCRIPTS += ["cp932", "euc_jp", "gb18030", "big5", "cp949"]
_COMMON_HANGUL = (
    "김이박최정강조윤장임한오서신권황안송전홍민지현수영준우진은연희성호경재미동상주원선혜유"
    "시구도로길군면리산남북대부인천광울회사다는의에을를하가고기자어아나라스트용품세제소화"
)
_PUNCTUATION = "’–—®™°²\xa0"  # at home even next to a letter
_SYMBOLS = "‘“”„«»…•€£¥¢.©±×µ³¼½¾ºª¿¡·´"
_LEAST_FIT = 0.35
_SAMPLE_WORDS = 2000

_WORD_BREAK = re.compile(rb'[\s,;"]+')
_HIGH_RUN = re.compile(rb"[\x80-\xff]{3,}")
_UTF8_LATIN_LETTER = re.compile(rb"[\xc3-\xc5](?<=[a-zA-Z].)[\x80-\xbf]")
_ASCII_LINE = re.compile(rb"[\t -~]{2,}[\r\n]")
_ASCII = bytes(range(128))


class Encoding(NamedTuple):
    name: str
    evidence: str | None = None
    """For a guess, the words by which a user can judge it."""


def detect(file: Path) -> Encoding | None:
    """The file's encoding, or None if nothing fits."""
    with file.open("rb") as stream:
        start = stream.read(4096)
    if name := evident_encoding(start):
        first_words = start.decode(name, "replace").split("\n")[0].strip()[:30]
        return Encoding(name, None if start.startswith(tuple(_MARKS)) else first_words)
    words = [] if _is_utf8(file) else _legacy_words(file)
    return _code_page(words) if words else Encoding("utf-8")


def evident_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes settle, if they do."""
    marked = (name for mark, name in _MARKS.items() if start.startswith(mark))
    return next(marked, None) or _unmarked_utf16(start)


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of ASCII text is zero, and so no line is plain ASCII."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) <= max(len(start) / 20, 4 * min(even, odd), 2) or _ASCII_LINE.match(start):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _chunks(file: Path) -> Iterator[bytes]:
    with file.open("rb") as stream:
        while chunk := stream.read(2**18) + stream.readline(2**18):
            yield chunk


def _is_utf8(file: Path) -> bool:
    try:
        for _ in codecs.iterdecode(map(_without_runs_of_ascii, _chunks(file)), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _without_runs_of_ascii(chunk: bytes) -> bytes:
    """One byte is kept of each, so the rest is valid just if the whole is, and quicker to tell."""
    codes = np.frombuffer(chunk, np.uint8)
    kept = codes > 127
    kept[1:] |= codes[:-1] > 127
    kept[0] = True
    return codes[kept].tobytes()


def _legacy_words(file: Path) -> list[bytes]:
    """A sample of the words that are not UTF-8, or none if the file is damaged UTF-8."""
    words: dict[bytes, None] = {}
    good = bad = 0
    has_utf8_letters = False
    for chunk in _chunks(file):
        if chunk.isascii():
            continue
        decoded = chunk.decode("utf-8", "ignore")
        good += len(decoded) - len(decoded.encode("ascii", "ignore"))
        bad += len(chunk) - len(decoded.encode())
        has_utf8_letters = has_utf8_letters or bool(_UTF8_LATIN_LETTER.search(chunk))
        if len(words) < _SAMPLE_WORDS:
            lines = b" ".join(line for line in chunk.splitlines() if not line.isascii())
            words |= {word[:200]: None for word in _WORD_BREAK.split(lines) if not word.isascii()}
    sample = list(words)[:_SAMPLE_WORDS]
    return [] if good >= bad or (has_utf8_letters and _is_latin(sample)) else sample


def _is_latin(words: list[bytes]) -> bool:
    """Latin scripts sprinkle their accents among ASCII letters; others have long runs without."""
    text = b" ".join(words)
    return sum(map(len, _HIGH_RUN.findall(text))) < 0.3 * len(text.translate(None, _ASCII))


def _code_page(words: list[bytes]) -> Encoding | None:
    text = b" ".join(words)
    fits = {name: _fit(text, name) for name in _LATIN_ALPHABETS}
    name = max(fits, key=fits.__getitem__)
    if not _is_latin(words) and (other := _other_script(text)):
        name = other
    elif fits[name] < _LEAST_FIT:
        return None
    return Encoding(name, ", ".join(word.decode(name, "replace")[:20] for word in words[:3]))


def _other_script(text: bytes) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(text, cp_isolation=_OTHER_SCRIPTS, preemptive_behaviour=False).best()
    if best is None:
        return None
    if best.encoding == "cp949":  # Chinese is valid Korean too, but of syllables that nobody uses
        syllables = [character for character in str(best) if not character.isascii()]
        if sum(syllable in _COMMON_HANGUL for syllable in syllables) < 0.25 * len(syllables):
            return "gb18030"
    return best.encoding.replace("_", "-")


def _fit(data: bytes, name: str) -> float:
    """The share of characters beyond ASCII that make sense in the code page's best language."""
    text = f" {data.decode(name, 'replace')} "
    places = [i for i, character in enumerate(text) if not character.isascii()]
    return max(
        sum(_makes_sense(*text[i - 1 : i + 2], alphabet=alphabet) for i in places) / len(places)
        for alphabet in _LATIN_ALPHABETS[name]
    )


def _makes_sense(before: str, character: str, after: str, *, alphabet: str) -> bool:
    if character in _SYMBOLS:
        return not (before.isalpha() and after.isalpha())
    if character.isupper() and before.islower():
        return False
    return character in _PUNCTUATION or character in alphabet or character.lower() in alphabet
