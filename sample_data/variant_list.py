"""A shop's articles, most of which come in several colours or sizes, and some listed twice."""

from collections.abc import Iterator
from itertools import product
from random import Random
from typing import NamedTuple

from sample_data.entry import mistype
from sample_data.labelled import Table, enter
from sample_data.product_list import make_products
from sample_data.vocabulary import split, words

VARIANT_COLUMNS = ("id", "title", "brand", "sku", "barcode", "price")

_SIZES = (
    ("",),
    ("S", "M", "L", "XL"),
    ("36", "38", "40", "42"),
    ("250 ml", "500 ml", "750 ml"),
    ("2 Pack", "4 Pack", "12 Pack"),
)


class _Variant(NamedTuple):
    name: str
    options: tuple[str, ...]
    brand: str
    sku: str
    barcode: str
    price: str


def _variants(rng: Random, rows: int) -> Iterator[_Variant]:
    colours, taken = split(words("catalogue")["colours"]), set()
    barcode = rng.randrange(2 * 10**12, 3 * 10**12)  # the range that is kept for use within a shop
    for number, name, brand, _, price in make_products(2 * rows, seed=rng.randrange(10**6)):
        if (name := name.partition(", ")[0]) in taken:
            continue
        taken.add(name)
        shades = rng.sample(colours, rng.choice((0, 0, 1, 2, 3))) or [""]
        sizes = rng.choice(_SIZES)[: rng.randint(1, 4)]
        for place, options in enumerate(product(shades, sizes)):
            barcode += rng.randint(7, 13)
            sku = f"{brand[:3].upper()}-{number:0>4}-{place}"
            yield _Variant(name, tuple(filter(None, options)), brand, sku, str(barcode), price)


def make_variants(rows: int = 1000, *, seed: int = 0, duplicates: bool = True) -> Table:
    """Rows under VARIANT_COLUMNS, and the number of each row's article."""
    rng = Random(seed)

    def type_in(variant: _Variant, is_again: bool) -> list[str]:
        name, options, brand, sku, barcode, price = variant
        if not is_again:
            return [" ".join([name, *options]), brand, sku, barcode, price]
        if rng.random() < 0.25:
            name = mistype(rng, name)
        if rng.random() < 0.25:
            name = f"{name.removeprefix(brand).strip()} by {brand}"
        shown = [option.replace(" ", rng.choice(("", " "))) for option in options]
        title = " - ".join([name, ", ".join(rng.sample(shown, len(shown)))]).removesuffix(" - ")
        codes = [code if rng.random() < 0.6 else "" for code in (sku.replace("-", ""), barcode)]
        price = f"{float(price) * rng.choice((1, 1, 0.9, 1.05)):.2f}"
        return [title.upper() if rng.random() < 0.2 else title, brand, *codes, price]

    return enter(rng, rows, _variants(rng, rows), type_in, duplicates=duplicates)
