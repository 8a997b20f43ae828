"""Reading people's names as they are written."""

import re

from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.dedup.kinds.vocabulary import PARTICLES, SEX_OF_TITLES, SUFFIXES, TITLES
from fuzzydedup.dedup.levels import ALTERNATIVES, COUPLE

_NO_NAMES = TITLES | SUFFIXES.keys() | vocabulary.CREDENTIALS
_IS_PLAIN = re.compile(r"[^\s(\"'@&/]*").fullmatch
CUES = tuple(char for char in map(chr, range(128)) if not _IS_PLAIN(char))
_CARE_OF = re.compile(r"\b(?:c/o|care of|attn)\b.*|\S+@\S+")
_FORMER = r"(?:nee|born|geb|formerly)\b\.? ?"
_MAIDEN = re.compile(rf"\({_FORMER}([^)]*)\)?|(?<=\S) {_FORMER}(\S.*)")
_ASIDE = re.compile(r"\"([^\"]*)\"|\(([^)]*)\)?|(?<!\S)'([^']+)'(?!\S)")
_AND = re.compile(r" (?:and|und) |[&+]")
_BETWEEN_IDEOGRAPHS = re.compile("(?<=[\u2e80-\ud7ff]) +(?=[\u2e80-\ud7ff])")


def suffix_of(name: str) -> str:
    """The Jr, Sr or III that follows a name."""
    if " " not in name and "," not in name:
        return ""
    words = name.lower().replace(".", " ").replace(",", " ").split()
    return next((SUFFIXES[word] for word in words[1:] if word in SUFFIXES), "")


def sex_by_title(name: str) -> str:
    """The "m" of "Mr A Patel" or the "f" of "Patel, Mrs A". "Mr and Mrs Patel" has neither."""
    if " " not in name:
        return ""
    words = name.lower().replace(".", " ").replace(",", " ").split()
    sexes = {SEX_OF_TITLES[word] for word in words[:-1] if word in SEX_OF_TITLES}
    return sexes.pop() if len(sexes) == 1 else ""


def split_name(name: str) -> tuple[str, str]:
    """The given names and the surname of "Dr Ann M. de Wit" or "de Wit, Ann M., MD".

    A nickname is an alternative given name, and a maiden name an alternative surname. A couple's
    given names are one value, in alphabetical order.
    """
    name, nicknames, maiden = _without_asides(name)
    before, *after = name.replace(".", " ").split(",")
    after = [part for part in after if part.replace(" ", "") not in vocabulary.SHORT_CREDENTIALS]
    if given := _people(" ".join(after)):
        surname = " ".join(_words(before))
    else:
        *given, last = _people(before) or [[]]
        cut = max(len(last) - 1, 1)
        while cut > 1 and last[cut - 1] in PARTICLES:
            cut -= 1
        surname = " ".join(last[cut:])
        given = [[word for word in words if word != surname] for words in given] + [last[:cut]]
    return _either(_together(given), *nicknames), _either(surname, *maiden)


def plain_given(text: str) -> str:
    if _IS_PLAIN(text):
        return text
    name, nicknames, _ = _without_asides(text)
    return _either(_together(_people(name.replace(".", " "))) or name, *nicknames)


def plain_surname(text: str) -> str:
    if _IS_PLAIN(text):
        return text
    name, others, maiden = _without_asides(text)
    return _either(name, *maiden, *others)


def _without_asides(name: str) -> tuple[str, list[str], list[str]]:
    """The name itself, what it has in quotes or brackets, and any maiden name."""
    name = _CARE_OF.sub("", _BETWEEN_IDEOGRAPHS.sub("", name.lower()))
    maiden = ["".join(found) for found in _MAIDEN.findall(name)]
    name = _MAIDEN.sub(" ", name)
    asides = ["".join(found).strip() for found in _ASIDE.findall(name)]
    nicknames = [aside for aside in asides if aside in vocabulary.given_names()]
    return _ASIDE.sub(" ", name), nicknames, maiden


def _people(text: str) -> list[list[str]]:
    return [words for part in _AND.split(text) if (words := _words(part))]


def _words(text: str) -> list[str]:
    return [word for word in text.split() if word not in _NO_NAMES]


def _together(people: list[list[str]]) -> str:
    return f" {COUPLE} ".join(sorted(" ".join(words) for words in people if words))


def _either(*values: str) -> str:
    return ALTERNATIVES.join(filter(None, values))
