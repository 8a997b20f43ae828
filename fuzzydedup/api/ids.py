"""Which column holds a table's record ids, and whether it is fit to."""

from collections.abc import Sequence

from fuzzydedup.errors import DataError, find_column


def id_column_of(columns: Sequence[str], asked: str | None) -> int | None:
    """The column asked for, or else the one called ``id`` in any case."""
    if asked is not None:
        return find_column(asked, columns)
    return next((i for i, name in enumerate(columns) if name.strip().lower() == "id"), None)


class IdCheck:
    """Watches a column go by for the first id that is blank or repeated."""

    def __init__(self, label: str, columns: Sequence[str], column: int | None) -> None:
        self.column = column
        self.name = None if column is None else columns[column]
        self.fault: str | None = None
        self._label = label
        self._seen: dict[str, None] = {}

    def see(self, batch: Sequence[Sequence[str]]) -> None:
        if self.column is not None:
            self.see_ids([cells[self.column] for cells in batch])

    def see_ids(self, ids: Sequence[str]) -> None:
        if self.fault:
            return
        seen = self._seen
        for id in ids:
            if id in seen or not id.strip():
                row = len(seen) + 1
                if id in seen:
                    self.fault = (
                        f'is "{id}" in both row {list(seen).index(id) + 1:,} and row {row:,}'
                    )
                else:
                    self.fault = f"is blank in row {row:,}"
                return
            seen[id] = None

    def finish(self) -> None:
        self._seen = {}

    def settle(self, *, required: bool, notes: list[str]) -> int | None:
        """The id column, or None where ids are to be assigned."""
        if not self.fault:
            return self.column
        problem = f'{self._label}: the column "{self.name}" {self.fault}'
        if required:
            raise DataError(
                f"{problem}, but ids must be unique and never blank. Mend the file, "
                "or name another column with --id."
            )
        notes.append(f"{problem}, so ids were assigned instead. --id names another column.")
        return None
