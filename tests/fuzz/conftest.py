import random

import pytest

from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.files.readers.text import delimited, json_files


@pytest.fixture
def rng(request):
    """Seeded by the test's name, so a longer run begins with the cases of a shorter one."""
    return random.Random(request.node.name)


@pytest.fixture
def read(folder, rng, monkeypatch):
    """Gives the columns and rows of some bytes, read in blocks that may end anywhere."""

    def read(data, name, **options):
        for reader in (delimited, json_files):
            monkeypatch.setattr(reader, "BLOCK_CHARACTERS", rng.choice([17, 18, 19, 31, 64, 4096]))
        (folder / name).write_bytes(data)
        with open_table(name, ReadOptions(**options)) as table:
            rows = [row for batch in table.batches() for row in batch]
        assert all(len(row) == len(table.columns) for row in rows), data
        return table.columns, rows

    return read
