"""The limits on what is read. Each is far above honest data and bounds what a bad file can cost."""

# The longest row, and so the longest cell. Leaves room for an embedded image or a whole book.
MAX_ROW_CHARACTERS = 16_000_000

MAX_COLUMNS = 10_000

# Lists and objects inside one record.
MAX_DEPTH = 64

# Real tables compress up to about thirtyfold; a file made to exhaust memory, a thousandfold.
MAX_EXPANSION = 200
EXPANSION_ALLOWANCE = 256 * 2**20


def most_unpacked(packed_bytes: int) -> int:
    """The size to which a compressed file may expand."""
    return EXPANSION_ALLOWANCE + MAX_EXPANSION * packed_bytes


def row_too_long() -> str:
    return f"the row is over the limit of {MAX_ROW_CHARACTERS:,} characters"


def too_many_columns() -> str:
    return f"there are more columns than the limit of {MAX_COLUMNS:,}"


def too_deep() -> str:
    return f"lists and objects are nested deeper than the limit of {MAX_DEPTH}"


def expands_too_far() -> str:
    return f"it unpacks to more than the limit of {MAX_EXPANSION} times its size"
