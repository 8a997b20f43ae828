"""What an earlier record has to do with the file that is being read."""

from enum import IntEnum


class Claim(IntEnum):
    """Records with the better claim choose among the rows first."""

    OWN = 0
    LOOSE = 1
    """It belongs to no file, as one that was added at a sign-up."""
    FOREIGN = 2
    """It came and went with another file."""
    BY_KEY = 3
    """It is in question only because a row has its key."""
