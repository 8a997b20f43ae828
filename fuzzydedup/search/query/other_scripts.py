"""A word as it might stand in another script, and a Korean syllable that is half typed."""

import re
import unicodedata

_PAIRS = (
    "shch:щ sch:ш zh:ж kh:х ts:ц ch:ч sh:ш yu:ю ya:я yo:е a:а b:б v:в g:г d:д e:е z:з i:и j:й k:к"
    " l:л m:м n:н o:о p:п r:р s:с t:т u:у f:ф h:х c:к y:ы w:в x:кс q:к"
)
_TO_CYRILLIC = dict(pair.split(":") for pair in _PAIRS.split())
_LATIN = re.compile("|".join(_TO_CYRILLIC))


def in_other_script(word: str) -> str:
    """Latin letters as Cyrillic, and any others as Latin. Typos allow for the rest."""
    if word.isascii():
        return _LATIN.sub(lambda found: _TO_CYRILLIC[found[0]], word)
    from anyascii import anyascii

    return "".join(filter(str.isalpha, anyascii(unicodedata.normalize("NFC", word)).lower()))


def is_korean(term: str) -> bool:
    return "\u1100" <= term[0] <= "\u11ff"


def split_last_consonant(syllable: str) -> tuple[str, str] | None:
    """On the way to 키보 the screen shows 킵: its last consonant will begin a syllable."""
    kind, _, names = unicodedata.name(syllable[-1], "").rpartition(" ")
    kept, _, moved = names.rpartition("-")
    try:
        stays = unicodedata.lookup(f"{kind} {kept}") if kept else ""
        begins = unicodedata.lookup(f"HANGUL CHOSEONG {moved}")
    except KeyError:
        return None
    is_final = kind == "HANGUL JONGSEONG" and len(syllable) > 1
    return (syllable[:-1] + stays, begins) if is_final else None
