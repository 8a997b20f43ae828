"""Run at the start of every Python process under `make test-sanitized`, child processes too."""

import mmap
import os
import resource
import sys
from pathlib import Path

_set_limit = resource.setrlimit


def stop_at_a_failed_bounds_check(unraisable):
    """A kernel that cannot raise only reports its IndexError, and returns as if all were well."""
    if issubclass(unraisable.exc_type, IndexError):
        os.write(2, f"{unraisable.object}: {unraisable.exc_value}\n".encode())
        os.abort()
    sys.__unraisablehook__(unraisable)


def set_limit_above_the_shadow(kind, limits):
    """AddressSanitizer maps terabytes of shadow, which a cap on memory must not count."""
    if kind == resource.RLIMIT_DATA:
        mapped = int(Path("/proc/self/statm").read_text().split()[5]) * mmap.PAGESIZE
        limits = tuple(limit + mapped for limit in limits)
    _set_limit(kind, limits)


sys.unraisablehook = stop_at_a_failed_bounds_check
resource.setrlimit = set_limit_above_the_shadow
