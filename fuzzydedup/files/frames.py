"""pandas, Polars and Arrow tables behind one face, for giving results back in the caller's kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.errors import UsageError
from fuzzydedup.files.frame_values import check_same, typed_like
from fuzzydedup.files.values import to_text
from fuzzydedup.text.column import Column

Rows = NDArray[np.integer]

_MOST_DIGITS = 38  # of a 128-bit decimal


class DataFrame(ABC):
    """``names`` has, for each of its columns, the name under which it was read, or None."""

    def __init__(self, native: Any, names: Sequence[str | None]) -> None:
        self.native, self.names = native, list(names)

    @abstractmethod
    def take(self, rows: Rows) -> Self: ...

    @abstractmethod
    def values(self, place: int) -> list[Any]:
        """A column as Python's values, with None for a missing one."""

    @abstractmethod
    def behind(self, columns: Mapping[str, Any]) -> Self:
        """The same after some new columns, each a list or an array."""

    @abstractmethod
    def beside(self, other: Self, names: Sequence[str]) -> Self:
        """The columns of both, under new names."""

    @abstractmethod
    def replace(self, place: int, column: Any, rows: Rows) -> None:
        """Replace a column of a frame that ``take`` made by some rows of an ``extended`` one."""

    @abstractmethod
    def _kinds(self, place: int, more: list[Any]) -> Iterator[Any]:
        """A column's type, and then wider ones that may hold more values too."""

    @abstractmethod
    def _followed_by(self, place: int, more: list[Any], kind: Any) -> Any:
        """A column and more values in one type. It raises an error if they do not fit."""

    @abstractmethod
    def _untyped(self, place: int, more: list[Any], texts: list[str]) -> Any:
        """The same in a type that holds anything: objects, or else all of their ``texts``."""

    def labels(self) -> list[Any] | None:
        """The rows' own names, if they have any."""
        return None

    def extended(self, place: int, texts: Sequence[str], read: Column) -> Any:
        """A column with values for some texts at its end. ``read`` is the column as text.

        Its own values do not pass through Python, whose types cannot tell them all apart.
        """
        more: list[Any] = [text or None for text in texts]
        if any(more):
            with suppress(OverflowError):  # years that Python lacks
                more = typed_like(texts, self.values(place))
        for kind in self._kinds(place, more):
            with suppress(Exception):  # each library has errors of its own
                return self._followed_by(place, more, kind)
        return self._untyped(place, more, [*read.cells(), *texts])


class Pandas(DataFrame):
    def take(self, rows: Rows) -> Self:
        return type(self)(self.native.take(rows), self.names)

    def values(self, place: int) -> list[Any]:
        column = self.native.iloc[:, place]
        pairs = zip(column.tolist(), column.isna(), strict=True)
        return [None if is_missing else value for value, is_missing in pairs]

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

    def replace(self, place: int, column: Any, rows: Rows) -> None:
        self.native.isetitem(place, column.take(rows).set_axis(self.native.index))

    def _kinds(self, place: int, more: list[Any]) -> Iterator[Any]:
        import pandas

        kind = self.native.dtypes.iloc[place]
        if isinstance(kind, pandas.CategoricalDtype):
            new = [v for v in dict.fromkeys(more) if v is not None and v not in kind.categories]
            categories = kind.categories.append(pandas.Index(new)) if new else kind.categories
            kind = pandas.CategoricalDtype(categories, kind.ordered)
        yield kind
        if kind.kind in "iu":
            yield from ["int64", "Int64"] if isinstance(kind, np.dtype) else ["Int64"]

    def _followed_by(self, place: int, more: list[Any], kind: Any) -> Any:
        import pandas

        old, new = self.native.iloc[:, place], pandas.Series(more, dtype=kind)
        check_same(new.tolist(), more)
        if old.dtype.kind == "u" and kind != old.dtype:  # which would wrap round in silence
            check_same(old.astype(kind).tolist(), old.tolist())
        return pandas.concat([old.astype(kind), new]) if more else old

    def _untyped(self, place: int, more: list[Any], texts: list[str]) -> Any:
        import pandas

        old = self.native.iloc[:, place].astype(object)
        return pandas.concat([old, pandas.Series(more, dtype=object)])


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

    def replace(self, place: int, column: Any, rows: Rows) -> None:
        self.native.replace_column(place, column.gather(rows).alias(self.native.columns[place]))

    def _kinds(self, place: int, more: list[Any]) -> Iterator[Any]:
        import polars

        yield (kind := self.native.dtypes[place])
        if kind.is_integer():
            yield polars.Int64
        elif kind == polars.Decimal:
            yield polars.Decimal(_MOST_DIGITS, kind.scale)
        elif kind == polars.Array:
            yield polars.List(kind.inner)

    def _followed_by(self, place: int, more: list[Any], kind: Any) -> Any:
        import polars

        old = self.native.to_series(place)
        if not more:
            return old
        new = polars.Series(old.name, more, kind)
        check_same(new.to_list(), more)
        return polars.concat([old.cast(kind), new])

    def _untyped(self, place: int, more: list[Any], texts: list[str]) -> Any:
        import polars

        nulls = self.native.to_series(place).is_null().to_list()
        return polars.Series(_with_nulls(texts, nulls), dtype=polars.String)


class Arrow(DataFrame):
    def take(self, rows: Rows) -> Self:
        import pyarrow

        columns = [_take_arrow(column, rows) for column in self.native.columns]
        return type(self)(pyarrow.table(columns, schema=self.native.schema), self.names)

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

    def replace(self, place: int, column: Any, rows: Rows) -> None:
        old, new = self.native.field(place), _take_arrow(column, rows)
        field = old.with_type(new.type).with_nullable(old.nullable or new.null_count > 0)
        self.native = self.native.set_column(place, field, new)

    def _kinds(self, place: int, more: list[Any]) -> Iterator[Any]:
        import pyarrow

        yield (kind := self.native.field(place).type)
        if pyarrow.types.is_dictionary(kind):
            yield (kind := kind.value_type)
        if pyarrow.types.is_integer(kind):
            yield pyarrow.int64()
        elif pyarrow.types.is_decimal(kind):
            yield pyarrow.decimal128(_MOST_DIGITS, kind.scale)
        elif pyarrow.types.is_fixed_size_list(kind):
            yield pyarrow.list_(kind.value_type)

    def _followed_by(self, place: int, more: list[Any], kind: Any) -> Any:
        import pyarrow

        old = self.native.column(place)
        if not more:
            return old
        if pyarrow.types.is_dictionary(kind):  # pyarrow 16 builds only some kinds
            new = pyarrow.array(more, kind.value_type).dictionary_encode().cast(kind)
        else:
            new = pyarrow.array(more, kind)
        check_same(new.to_pylist(), more)
        chunks = (old if old.type == kind else old.cast(kind)).chunks
        return pyarrow.chunked_array([*chunks, new]).unify_dictionaries()

    def _untyped(self, place: int, more: list[Any], texts: list[str]) -> Any:
        import pyarrow

        nulls = self.native.column(place).is_null().to_pylist()
        return pyarrow.chunked_array([_with_nulls(texts, nulls)], pyarrow.string())


def _take_arrow(column: Any, rows: Rows) -> Any:
    """Some rows of a chunked array. Arrow's own ``take`` knows no views and no run-end encoding."""
    import pyarrow

    with suppress(pyarrow.ArrowNotImplementedError):
        return column.take(rows)
    if "[ns" not in str(column.type):  # Python's times have no nanoseconds
        with suppress(pyarrow.ArrowException, OverflowError):
            values = column.to_pylist()
            return pyarrow.chunked_array([[values[row] for row in rows.tolist()]], column.type)
    runs = np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1) if len(rows) else []
    chunks = [chunk for run in runs for chunk in column.slice(run[0], len(run)).chunks]
    return pyarrow.chunked_array(chunks, column.type)


def frame_from(columns: Mapping[str, list[Any]], like: DataFrame | None) -> DataFrame:
    """A frame of the kind of another; with none, of pandas if that is installed, else of Polars."""
    if isinstance(like, Arrow):
        import pyarrow

        return Arrow(pyarrow.table(_arrays(columns, pyarrow.array)), list(columns))
    if isinstance(like, Pandas) or (like is None and find_spec("pandas")):
        import pandas

        return Pandas(pandas.DataFrame(columns), list(columns))
    if not find_spec("polars"):
        raise UsageError("A data frame needs pandas or Polars: pip install pandas")
    import polars

    return Polars(polars.DataFrame(_arrays(columns, polars.Series)), list(columns))


def _arrays(columns: Mapping[str, list[Any]], array: Callable[[list[Any]], Any]) -> dict[str, Any]:
    """Each column in a type that holds its values, or as text if they are of several."""

    def typed(values: list[Any]) -> Any:
        with suppress(Exception):
            return array(values)
        return array([None if value is None else to_text(value) for value in values])

    return {name: typed(values) for name, values in columns.items()}


def _with_nulls(texts: list[str], nulls: list[bool]) -> list[str | None]:
    """``nulls`` tells of a column's own rows. Among the new ones after them, a blank is null."""
    nulls = [*nulls, *(not text for text in texts[len(nulls) :])]
    return [None if is_null else text for text, is_null in zip(texts, nulls, strict=True)]
