"""A sample of one column, and what can be seen in it."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.text.dates import parse_date
from fuzzydedup.text.normalize import normalize
from fuzzydedup.text.scripts import ONE_SPELLING

WORDS = re.compile(r"[^\W_]+")
DECIMAL = re.compile(r"-?\d+\.\d*[1-9]\d*")
AMOUNT = re.compile(r"[-+$€£]?\d[\d,]*(\.\d+)?%?")
DIGIT_GROUPS = re.compile(r"\+?[\d\s()./-]{7,}(\s*(x|ext)\.?\s*\d+)?")

_CODE = re.compile(r"(?=.*\d)[\w./#-]+", re.ASCII)
_UNSPACED = re.compile("[\u2e80-\u9fff]{3,}")
_YEAR = re.compile(r"\W*(1[5-9]|20)\d\d(\.0|\W*)")


def _plain(cell: str) -> str:
    """A spreadsheet's leading apostrophe only says that the cell is text."""
    value = normalize(cell[:300].removeprefix("'"))
    return value if value.isascii() else value.translate(ONE_SPELLING)


class ColumnSample:
    """``hint`` is what the column's name suggests. ``values`` are its first few, normalised."""

    def __init__(self, name: str, cells: list[str], hint: str | None) -> None:
        self.name, self.cells, self.hint = name, cells, hint
        void = {"", "-", "?", *vocabulary.ANY_PLACEHOLDERS}
        self.filled = [cell for cell in cells if cell.strip().lower() not in void]
        self.fill = len(self.filled) / max(len(cells), 1)
        self.distinct = len(set(self.filled))
        self.values = list(map(_plain, self.filled[: tuning.VALUES_EXAMINED]))
        self.words = [WORDS.findall(value) for value in self.values]

    def share(self, test: Callable[[str], object]) -> float:
        """The share of values that pass a test."""
        return sum(bool(test(value)) for value in self.values) / max(len(self.values), 1)

    def share_with(self, *vocabularies: Iterable[str]) -> float:
        """The share of values that hold one of these words."""
        known = frozenset[str]().union(*vocabularies)
        return sum(not known.isdisjoint(words) for words in self.words) / max(len(self.words), 1)

    @cached_property
    def mean_words(self) -> float:
        """Text without spaces has about a word to three characters, as a name or a town does."""
        unspaced = sum(len(run) // 3 - 1 for run in _UNSPACED.findall(" ".join(self.values)))
        return (sum(map(len, self.words)) + unspaced) / max(len(self.words), 1)

    @cached_property
    def mean_digits(self) -> float:
        return sum(map(str.isdigit, "".join(self.values))) / max(len(self.values), 1)

    @cached_property
    def with_digits(self) -> float:
        return self.share(re.compile(r"\d").search)

    @cached_property
    def years(self) -> list[int]:
        """The year of each value that is a possible date, in order."""
        dates = filter(None, (parse_date(value, day_first=False) for value in self.values))
        return sorted(
            int(date[:4])
            for date in dates
            if "1000" < date[:4] < "2100" and date[4:6] <= "12" and date[6:] <= "31"
        )

    @property
    def is_years(self) -> bool:
        return self.share(_YEAR.fullmatch) > 0.8

    @property
    def is_few(self) -> bool:
        """Whether a few values are used again and again."""
        return self.distinct <= min(tuning.MOST_CATEGORIES, len(self.filled) / 5)

    @property
    def is_wordy(self) -> bool:
        return self.with_digits < 0.5

    @property
    def is_single_words(self) -> bool:
        return self.mean_words < 1.6 and self.with_digits < 0.1

    @cached_property
    def is_codes(self) -> bool:
        return max(self.share(_CODE.fullmatch), self.share(DIGIT_GROUPS.fullmatch)) > 0.7

    @cached_property
    def has_legal_forms(self) -> bool:
        """Whether a fair share of the values end as companies' names do."""
        ends = (words[-1] for words in self.words if len(words) > 1)
        return sum(word in vocabulary.LEGAL_FORMS for word in ends) > 0.1 * len(self.words)
