"""The names of organisations and of products."""

import re

from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind
from fuzzydedup.dedup.kinds.sample import AMOUNT, ColumnSample
from fuzzydedup.dedup.levels import ALTERNATIVES, Method

# These look behind only after their first character, which the search can then skip to.
_ALSO_KNOWN = re.compile(
    r"[\s(](?<=\S[\s(])[\s(]*(?:d/?b/?a|t/a|a/?k/?a|f/?k/?a|trading as|doing business as"
    r"|formerly(?: known as)?)\b(?=.*\w)"
)
_REMARK = re.compile(r"[(\[*](?:old|new|dup(?:licate)?|copy|deleted|inactive|do not use)[)\]*]+")
_LONG_FORMS = "|".join(form.replace(" ", r"\W*") for form in vocabulary.LONG_LEGAL_FORMS)
_LEGAL_FORM = re.compile(rf"\W(?<=\w\w\W)\W*(?:{_LONG_FORMS})\W*$")
_UNSPACED_FORM = re.compile("|".join(map(re.escape, vocabulary.UNSPACED_LEGAL_FORMS)))


def _plain_organisation(text: str) -> str:
    """A legal name and any trading or former name, less the legal forms of several words."""
    names = _ALSO_KNOWN.split(_REMARK.sub(" ", text.lower()))
    return ALTERNATIVES.join(map(_without_legal_form, names))


def _without_legal_form(name: str) -> str:
    bare = _LEGAL_FORM.sub("", name)
    bare = (bare if bare.isascii() else _UNSPACED_FORM.sub("", bare)) or name
    return bare.replace(".", "") if bare.count(".") > 1 else bare  # so that L.L.C. is one word


def _are_organisations(column: ColumnSample) -> bool:
    if column.is_single_words:
        return column.has_legal_forms or column.hint == "name"
    companies = column.share_with(
        vocabulary.LEGAL_FORMS - {"the", "and"}, vocabulary.ORGANISATION_WORDS - {"of"}
    )
    return column.mean_words < 7 and (companies > 0.1 or column.hint == "name")


ORGANISATION = Kind(
    name="organisation",
    headers=(
        Header("employer", 165, r"address company$", lambda column: column.is_wordy),
        Header(
            "organisation",
            190,
            r"company|organi[sz]ation|org|business|employer|firma?|agency|institution"
            r"|affiliation|vendor|supplier|manufacturer|empresa|societe",
            lambda column: column.share(AMOUNT.fullmatch) < 0.5,
        ),
    ),
    fits=_are_organisations,
    parse=_plain_organisation,
    rewrites=vocabulary.ORGANISATION_FORMS | dict.fromkeys(vocabulary.LEGAL_FORMS, ""),
    method=Method.WORDS,
    marks=vocabulary.SIBLING_WORDS,
    generic_words=sorted(vocabulary.ORGANISATION_WORDS),
    changes=0.02,
    most_changes=0.3,
    chance=1e-4,
)

PRODUCT = Kind(
    name="product",
    headers=(
        Header(
            "product",
            185,
            r"(product|item|article|artikel|produkt) (name|title|bezeichnung)|product$|item$",
            lambda column: column.mean_words >= 1.6 and not column.is_few,
        ),
    ),
    fits=lambda _: False,
    method=Method.WORDS,
    marks=vocabulary.SIBLING_WORDS,
    changes=0.02,
    most_changes=0.3,
    chance=1e-4,
)
"""A column called "name" or "title" is one too, beside a price or an article number."""
