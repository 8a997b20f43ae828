"""pandas, Polars and Arrow tables behind one face, for giving results back in the caller's kind."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from importlib.util import find_spec
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.errors import UsageError
from fuzzydedup.files.values import to_text

Rows = NDArray[np.integer]


class DataFrame(ABC):
    """``names`` has, for each of its columns, the name under which it was read, or None."""

    def __init__(self, native: Any, names: Sequence[str | None]) -> None:
        self.native, self.names = native, list(names)

    @abstractmethod
    def take(self, rows: Rows) -> Self: ...

    @abstractmethod
    def values(self, place: int) -> list[Any]: ...

    @abstractmethod
    def behind(self, columns: Mapping[str, Any]) -> Self:
        """The same after some new columns, each a list or an array."""

    @abstractmethod
    def beside(self, other: Self, names: Sequence[str]) -> Self:
        """The columns of both, under new names."""

    @abstractmethod
    def _put(self, place: int, values: list[Any], *, is_typed: bool) -> None:
        """Replace a column, in its own type or in one that fits the values."""

    def labels(self) -> list[Any] | None:
        """The rows' own names, if they have any."""
        return None

    def rewrite(self, place: int, values: list[Any]) -> None:
        """Replace a column of a frame that ``take`` made. Its type stays if the values allow it."""
        for is_typed in (True, False):
            with suppress(Exception):  # each library has errors of its own
                self._put(place, values, is_typed=is_typed)
                return
        self._put(place, [to_text(value) or None for value in values], is_typed=False)


class Pandas(DataFrame):
    def take(self, rows: Rows) -> Self:
        return type(self)(self.native.take(rows), self.names)

    def values(self, place: int) -> list[Any]:
        return list(self.native.iloc[:, place].tolist())

    def labels(self) -> list[Any]:
        return list(self.native.index.tolist())

    def behind(self, columns: Mapping[str, Any]) -> Self:
        native = self.native.copy()
        for place, (name, values) in enumerate(columns.items()):
            native.insert(place, name, values, allow_duplicates=True)
        return type(self)(native, [*columns, *self.names])

    def beside(self, other: Self, names: Sequence[str]) -> Self:
        import pandas

        parts = [frame.native.reset_index(drop=True) for frame in (self, other)]
        native = pandas.concat(parts, axis=1).set_axis(names, axis=1)
        return type(self)(native.set_axis(self.native.index), names)

    def _put(self, place: int, values: list[Any], *, is_typed: bool) -> None:
        import pandas

        kind = self.native.dtypes.iloc[place] if is_typed else None
        if isinstance(kind, pandas.CategoricalDtype):
            new = pandas.Index(values).dropna().unique().difference(kind.categories)
            kind = pandas.CategoricalDtype([*kind.categories, *new], kind.ordered)
        self.native.isetitem(place, pandas.Series(values, dtype=kind).array)


class Polars(DataFrame):
    def take(self, rows: Rows) -> Self:
        return type(self)(self.native[np.asarray(rows, np.int64)], self.names)

    def values(self, place: int) -> list[Any]:
        return list(self.native.to_series(place).to_list())

    def behind(self, columns: Mapping[str, Any]) -> Self:
        import polars

        return type(self)(polars.DataFrame(columns).hstack(self.native), [*columns, *self.names])

    def beside(self, other: Self, names: Sequence[str]) -> Self:
        import polars

        series = zip([*self.native, *other.native], names, strict=True)
        return type(self)(polars.DataFrame([one.alias(name) for one, name in series]), names)

    def _put(self, place: int, values: list[Any], *, is_typed: bool) -> None:
        import polars

        old = self.native.to_series(place)
        new = polars.Series(old.name, values, old.dtype if is_typed else None)
        self.native = self.native.with_columns(new)


class Arrow(DataFrame):
    def take(self, rows: Rows) -> Self:
        return type(self)(self.native.take(rows), self.names)

    def values(self, place: int) -> list[Any]:
        return list(self.native.column(place).to_pylist())

    def behind(self, columns: Mapping[str, Any]) -> Self:
        native = self.native
        for place, (name, values) in enumerate(columns.items()):
            native = native.add_column(place, name, [values])
        return type(self)(native, [*columns, *self.names])

    def beside(self, other: Self, names: Sequence[str]) -> Self:
        import pyarrow

        return type(self)(
            pyarrow.table([*self.native.columns, *other.native.columns], names), names
        )

    def _put(self, place: int, values: list[Any], *, is_typed: bool) -> None:
        import pyarrow

        old = self.native.field(place)
        if is_typed and pyarrow.types.is_dictionary(old.type):  # pyarrow 16 builds only some kinds
            new = pyarrow.array(values, old.type.value_type).dictionary_encode().cast(old.type)
        else:
            new = pyarrow.array(values, old.type if is_typed else None)
        self.native = self.native.set_column(place, old.name, new)


def frame_from(columns: Mapping[str, list[Any]], like: DataFrame | None) -> DataFrame:
    """A frame of the kind of another; with none, of pandas if that is installed, else of Polars."""
    if isinstance(like, Arrow):
        import pyarrow

        return Arrow(pyarrow.table(columns), list(columns))
    if isinstance(like, Pandas) or (like is None and find_spec("pandas")):
        import pandas

        return Pandas(pandas.DataFrame(columns), list(columns))
    if not find_spec("polars"):
        raise UsageError("A data frame needs pandas or Polars: pip install pandas")
    import polars

    return Polars(polars.DataFrame(columns, strict=False), list(columns))


def typed_like(text: str, example: object) -> object:
    """A text that a merge has made, such as a sum or a list, in the type of its column's values."""
    with suppress(ValueError, ArithmeticError):
        if isinstance(example, list | np.ndarray):
            return json.loads(text)
        if type(example) in (int, float, Decimal):
            return type(example)(text)  # type: ignore[call-arg]
    return text
