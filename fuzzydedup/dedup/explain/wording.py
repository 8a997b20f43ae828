"""The evidence in words."""

from collections.abc import Mapping, Sequence

from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.levels import IMPLIED, TWO_PEOPLE, Level, Method

_AGREEMENTS = {
    Level.BLANK: "no value to compare",
    Level.SAME: "same",
    Level.VARIANT: "same, written another way",
    Level.TYPO: "a typo apart",
    Level.LOOKALIKE: "a character apart, but both in use",
    Level.TYPOS: "two typos apart",
    Level.CONTAINED: "one contains the other",
    Level.PART: "one is a small part of the other",
    Level.NUMBER: "same but for a number",
    Level.SIMILAR_1: "very alike",
    Level.SIMILAR_2: "alike",
    Level.SIMILAR_3: "partly alike",
    Level.SIMILAR_4: "partly alike",
    Level.SIMILAR_5: "a little alike",
    Level.SIMILAR_6: "a little alike",
    Level.DIFFERENT: "different",
}
_AGREEMENTS_BY_METHOD = {
    (Method.GIVEN, Level.VARIANT): "a nickname, or written another way",
    (Method.GIVEN, Level.PART): "an initial",
    (Method.NAME, Level.PART): "an initial",
    (Method.DATE, Level.VARIANT): "day and month swapped",
    (Method.EMAIL, Level.SIMILAR_1): "same mailbox at another domain",
    (Method.WORDS, Level.TYPOS): "the same words, mistyped or abbreviated",
    (Method.WORDS, Level.LOOKALIKE): "same but for a digit",
    (Method.CODE, TWO_PEOPLE): "different, and the given names are only alike",
    (Method.SEX, Level.SAME): "no sign of another sex",
    (Method.SEX, Level.DIFFERENT): "different sexes",
    (Method.SEX, TWO_PEOPLE): "different sexes, and no given name in common",
    (Method.SUFFIX, Level.PART): "only one has a suffix",
    (Method.SUFFIX, Level.DIFFERENT): "different generations",
    (Method.WORDS, Level.NUMBER): "same but for a number, size or colour",
    (Method.WORDS, Level.PART): "one is a small part, or the initials, of the other",
    (Method.GIVEN, Level.NUMBER): "alike, but each is spelt so in its own e-mail address",
    (Method.NAME, Level.NUMBER): "alike, but each is spelt so in its own e-mail address",
    (Method.SITE, Level.CONTAINED): "one is a part of the other's site",
    (Method.SITE, Level.SIMILAR_1): "one name with two endings",
}
_DISTANCES = {
    Method.YEAR: {
        Level.TYPO: "a year apart",
        Level.TYPOS: "two years apart",
        Level.SIMILAR_1: "within 5 years",
        Level.SIMILAR_2: "a digit apart",
        Level.SIMILAR_3: "within 10 years",
    },
    Method.QUANTITY: {
        Level.TYPO: "within 1%",
        Level.TYPOS: "within 5%",
        Level.SIMILAR_1: "within 15%",
        Level.SIMILAR_2: "within 30%",
        Level.SIMILAR_3: "within 50%",
    },
    Method.POINT: {
        Level.SAME: "the same spot",
        Level.TYPO: "within 25 m",
        Level.LOOKALIKE: "within 60 m",
        Level.TYPOS: "within 150 m",
        Level.CONTAINED: "within 400 m",
        Level.SIMILAR_1: "within 1 km",
        Level.SIMILAR_2: "within 3 km",
        Level.SIMILAR_3: "within 10 km",
        Level.SIMILAR_4: "within 50 km",
        Level.DIFFERENT: "over 50 km apart",
    },
}


def of_fields(own: Mapping[int, Level], cells: Sequence[int], fields: Sequence[Field]) -> str:
    """How one column agrees. ``own`` has the level of each field that is read from it."""
    told = {
        f: f"follows from {fields[fields[f].determiner].column}"
        if cells[f] == IMPLIED
        else _agreement(fields[f], level)
        for f, level in own.items()
        if level != Level.BLANK or (cells[f] == IMPLIED and len(own) == 1)
    }
    if len({own[f] for f in told}) <= 1:
        return next(iter(told.values()), _AGREEMENTS[Level.BLANK])
    return "; ".join(f"{fields[f].kind}: {words}" for f, words in told.items())


def _agreement(field: Field, level: Level) -> str:
    usual = _AGREEMENTS_BY_METHOD.get((field.method, level), _AGREEMENTS[level])
    return _DISTANCES.get(field.method, {}).get(level, usual)


def of_shared_words(features: Mapping[str, float]) -> str:
    found, rarest = features["one name in the other row"], features["rarest shared word"]
    if found < 0.1:
        return "hardly any"
    extent = "all" if found > 0.85 else "most" if found > 0.5 else "some"
    among = "a code" if features["shared code"] > 0.5 else "a rare word" if rarest > 0.7 else ""
    return f"{extent} of one name" + (f", with {among}" if among else "")


def of_words_left(features: Mapping[str, float]) -> str:
    for feature, least, words in (
        ("a mark left on each side", 0.5, "each has its own number, size or colour"),
        ("a code left on each side", 0.5, "each has its own code"),
        ("a rare word left on each side", 0.5, "each has a rare word of its own"),
        ("a word left on each side", 0.5, "each has words of its own"),
        ("a mark left on one side", 0.5, "one adds a number, size or colour"),
        ("a rare word left on one side", 0.5, "one adds a rare word"),
        ("a rare word left on one side", 0.02, "only common words, or slips"),
    ):
        if features[feature] > least:
            return words
    return "none"


def of_rivals(features: Mapping[str, float]) -> str:
    if features["lead"] > 3:
        return "no other row comes close to either"
    if features["lead"] > 0.5:
        return "each is the other's best candidate"
    if features["lag"] > -0.5:
        return "another row fits about as well"
    both = features["lead for one"] < -0.5
    return f"{'both have' if both else 'one of them has'} a better candidate"
