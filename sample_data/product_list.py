"""A product catalogue with invented brands.

A few hundred everyday words make up most of the text. Brands, product lines and model codes are
the long tail, which keeps growing with the catalogue as a real shop's vocabulary does.
"""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from string import ascii_uppercase
from typing import Any

from sample_data.vocabulary import coin, skewed, split, weighted, words
from sample_data.writing import write_csv

PRODUCT_COLUMNS = ("id", "name", "brand", "category", "price")

_ROWS_PER_BRAND = 40
_FEWEST_BRANDS = 6  # in each category
_CODE_SHAPES = weighted(
    {"{ab}-{n}": 30, "{ab}{n}": 25, "{ab}-{n}{cd}{m}": 15, "{ab[0]}{n}": 15, "{ab}{n}-{cd}": 15}
)


def make_products(rows: int = 1000, *, seed: int = 0) -> Iterator[list[str]]:
    """Rows under PRODUCT_COLUMNS."""
    rng = Random(seed)
    groups = words("catalogue")["groups"]
    coined = coin("brand_endings")
    share = len(coined) // len(groups)
    brands = min(max(_FEWEST_BRANDS, rows // _ROWS_PER_BRAND // len(groups)), share // 2)
    categories = [
        _Category(group, coined[i * share : (i + 1) * share], brands)
        for i, group in enumerate(groups)
    ]
    for number in range(1, rows + 1):
        yield [str(number), *rng.choice(categories).product(rng)]


def write_products(path: Path, rows: int = 1000, *, seed: int = 0) -> None:
    write_csv(path, PRODUCT_COLUMNS, make_products(rows, seed=seed))


class _Category:
    def __init__(self, group: dict[str, Any], coined: list[str], brands: int) -> None:
        catalogue = words("catalogue")
        self._name: str = group["category"]
        self._coded: float = group["coded"]
        self._coloured: float = group["coloured"]
        self._brands = skewed(coined[:brands])
        self._lines = skewed(coined[brands:], head=20)
        self._kinds = skewed([kind.rsplit(" ", 1) for kind in split(group["kinds"])])
        self._features = skewed(split(group["features"]))
        self._sizes = skewed(split(group["sizes"]))
        self._editions = skewed(split(catalogue["editions"]))
        self._colours = skewed(split(catalogue["colours"]), head=1.5)

    def product(self, rng: Random) -> tuple[str, str, str, str]:
        brand = self._brands.draw(rng)
        kind, usual_price = self._kinds.draw(rng)
        parts = [brand]
        if rng.random() < 0.35:
            parts.append(self._lines.draw(rng))
        if rng.random() < 0.25:
            parts.append(self._editions.draw(rng))
        if rng.random() < self._coded:
            parts.append(_model_code(rng))
        parts += dict.fromkeys(self._features.draw(rng) for _ in range(rng.choice((0, 1, 1, 2))))
        parts.append(kind)
        if rng.random() < 0.6:
            parts.append(self._sizes.draw(rng))
        name = " ".join(parts)
        if rng.random() < self._coloured:
            name += f", {self._colours.draw(rng)}"
        dollars = int(int(usual_price) * rng.lognormvariate(0, 0.4))
        return name, brand, self._name, f"{dollars}.{rng.choice((99, 99, 95, 49, 50))}"


def _model_code(rng: Random) -> str:
    letters = "".join(rng.choices(ascii_uppercase, k=4))
    number = rng.randrange(1, 100) * rng.choice((1, 10, 10, 100))
    return _CODE_SHAPES.draw(rng).format(
        ab=letters[:2], cd=letters[2:], n=number, m=rng.randrange(1, 7)
    )
