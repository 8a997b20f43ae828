"""Edit distance between two strings, and between a string and the parts of another."""

from fuzzydedup.dp.find import find
from fuzzydedup.dp.kernels.strings import distance

__all__ = ["distance", "find"]
