from types import SimpleNamespace

import pytest

from fuzzydedup.files import ReadOptions, open_table


@pytest.fixture(scope="session")
def load():
    """Reads a source to its end, giving .columns, .rows, and the .notes as one text."""

    def load(source, **options):
        with open_table(source, ReadOptions(**options)) as table:
            rows = [row for batch in table.batches() for row in batch]
        assert all(len(row) == len(table.columns) for row in rows)
        assert all(type(cell) is str for row in rows for cell in row)
        notes = "\n".join(table.notes)
        return SimpleNamespace(name=table.name, columns=table.columns, rows=rows, notes=notes)

    return load


@pytest.fixture
def read(folder, load):
    """Saves text or bytes under a name, and loads that file."""

    def read(content, name="t.csv", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load(name, **options)

    return read
