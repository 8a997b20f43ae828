"""Many strings in two flat arrays: the form in which kernels take them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Packed(NamedTuple):
    """String ``i`` is the code points ``chars[offsets[i]:offsets[i + 1]]``."""

    chars: NDArray[np.uint32]
    offsets: NDArray[np.int64]


def pack(strings: Sequence[str]) -> Packed:
    """Pack any strings, NULs and lone surrogates included."""
    offsets = np.zeros(len(strings) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, strings), np.int64, len(strings)), out=offsets[1:])
    data = "".join(strings).encode("utf-32-le", "surrogatepass")
    return Packed(np.frombuffer(data, "<u4"), offsets)
