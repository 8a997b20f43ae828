"""Groups of words or phrases that stand for each other. They act on queries, not on the index."""

from collections.abc import Iterable

from fuzzydedup.errors import UsageError
from fuzzydedup.search.query.probes import Synonyms
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.terms import split_terms

_MOST_IN_GROUP = 50
_MOST_TERMS = 10


def terms_of(phrase: str) -> tuple[str, ...]:
    return tuple(split_terms(normalize(phrase)))


def checked_groups(groups: Iterable[Iterable[str]]) -> list[list[str]]:
    """The groups as they are saved, without repeats."""
    checked: list[list[str]] = []
    for group in groups:
        if isinstance(group, str):
            raise UsageError(f'Synonyms come in groups, such as ["sofa", "couch"], not "{group}".')
        phrases = {terms_of(phrase): phrase.strip() for phrase in group}
        for terms, phrase in phrases.items():
            if not 0 < len(terms) <= _MOST_TERMS:
                raise UsageError(f'The synonym "{phrase}" must have 1 to {_MOST_TERMS} words.')
        if not 1 < len(phrases) <= _MOST_IN_GROUP:
            raise UsageError(
                f"A group of synonyms needs 2 to {_MOST_IN_GROUP} different words or phrases, "
                f"such as sofa and couch; this one has {len(phrases)}."
            )
        if list(phrases.values()) not in checked:
            checked.append(list(phrases.values()))
    return checked


def synonym_table(groups: list[list[str]]) -> Synonyms:
    """For the terms of each phrase, those of the phrases that share a group with it."""
    table: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for group in groups:
        phrases = list(map(terms_of, group))
        for phrase in phrases:
            others = table.setdefault(phrase, [])
            others += [other for other in phrases if other != phrase and other not in others]
            del others[_MOST_IN_GROUP:]
    return table
