"""Refuse a table before it is made, rather than have the system end the process halfway."""

import os

from fuzzydedup.errors import UsageError

_ASSUMED_BYTES = 16 << 30  # where the system does not say


def require_memory(rows: int, columns: int, *, cell_bytes: int) -> None:
    """Raise if a table would take more than half of the machine's memory."""
    try:
        allowed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
    except (AttributeError, ValueError):
        allowed = _ASSUMED_BYTES // 2
    needed = rows * columns * cell_bytes
    if needed > allowed:
        raise UsageError(
            f"A table of {rows:,} by {columns:,} needs {needed / 1e9:,.1f} GB, more than half of "
            "this machine's memory. Work on a part of the input at a time."
        )
