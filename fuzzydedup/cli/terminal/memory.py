"""How the command's own process treats the memory that it frees."""

import ctypes
import sys
from contextlib import suppress

# The numbers of glibc's mallopt.
_TRIM_THRESHOLD, _MMAP_MAX, _ARENA_MAX = -1, -4, -8


def keep_freed_memory() -> None:
    """Have each stage use the last one's pages. Clearing fresh ones takes a tenth of a dedup."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):  # another C library
            mallopt = ctypes.CDLL(None).mallopt
            for option, value in ((_TRIM_THRESHOLD, 2**31 - 1), (_MMAP_MAX, 0), (_ARENA_MAX, 1)):
                mallopt(option, value)
