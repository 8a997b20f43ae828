"""The part that each term may play in a product's title.

A title says what the product is by its last noun before "for" or "with": "Lenora Laptop Bag 15 in,
Black" is a bag. ``kernels/postings.py`` finds that *head*, and marks the postings. Changing a list
here changes the saved index, so raise ``FORMAT_VERSION``.
"""

import re

import numpy as np

from fuzzydedup.index.pages import Array
from fuzzydedup.search.kernels import postings
from fuzzydedup.search.units import UNITS

_FOR = "for fits fit compatible fur pour para per voor till для"
_WITH = "with w in by featuring includes mit avec con com met med с"
_ATTRIBUTES = (
    "black white red blue green yellow orange purple pink brown grey gray navy beige silver gold"
    " clear chrome xs xl xxl small medium large size new used refurbished free shipping pack pk"
    " count ct piece pc pcs pair set of and the men mens women womens kids boys girls unisex"
    " schwarz weiss rot blau grun herren damen noir blanc negro blanco"
)
_ACCESSORIES = (
    "accessory accessorie adapter adaptor bag band battery batterie bracket bulb cable cartridge"
    " case charger cord cover decal dock filter holder holster lid liner mount pad part"
    " pouch protector rack refill remote replacement shell skin sleeve stand sticker strap"
    " hulle tasche halter halterung ladegerat kabel coque housse chargeur funda cargador soporte"
    " hoes hoesje чехол"
)
_ROLES: dict[str, int] = {
    **dict.fromkeys([*_ATTRIBUTES.split(), *UNITS], postings.ATTRIBUTE),
    **{word + end: postings.ACCESSORY for word in _ACCESSORIES.split() for end in ("", "s")},
    **dict.fromkeys(_WITH.split(), postings.WITH),
    **dict.fromkeys(_FOR.split(), postings.FOR),
    **dict.fromkeys(("+", "plus"), postings.PLUS),
}
_HAS_DIGIT = re.compile(r"\d").search


def role_of(term: str) -> int:
    is_letter = len(term) == 1 and term.isascii()
    role: int = postings.LETTER if is_letter else postings.NOUN
    return _ROLES.get(term, postings.NUMBER if term[0].isdigit() else role)


def term_roles(terms: list[str]) -> Array:
    return np.fromiter(map(role_of, terms), np.uint8, len(terms))


def chunk_marks(chunks: list[str]) -> Array:
    """What the punctuation and digits of each stretch between spaces say."""

    def marks(chunk: str) -> int:
        if not chunk or chunk.isalpha():
            return 0
        return int(
            postings.BREAKS_BEFORE * (chunk[0] in "([|" or chunk == "-")
            | postings.BREAKS_AFTER * (chunk[-1] in ",;")
            | postings.IS_CODE * bool(_HAS_DIGIT(chunk))
        )

    return np.fromiter(map(marks, chunks), np.uint8, len(chunks))
