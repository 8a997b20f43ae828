"""Ways to reach someone."""

import re

from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind, Role
from fuzzydedup.dedup.kinds.sample import DECIMAL, DIGIT_GROUPS, ColumnSample
from fuzzydedup.dedup.levels import Method, Style

EMAIL_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")

_NO_ADDRESSES = tuple(
    f"{mailbox}@{domain}.com"
    for mailbox in vocabulary.NO_MAILBOXES
    for domain in (mailbox, "example", "email", "none", "noemail", "test")
)


def _plain_email(text: str) -> str:
    """Gmail ignores dots; elsewhere they tell namesakes apart."""
    return text.replace(".", "") if "@gmail." in text or "@GMAIL." in text else text


def _are_phones(column: ColumnSample) -> bool:
    is_long = 9.5 <= column.mean_digits <= 13 and column.share(DIGIT_GROUPS.fullmatch) > 0.7
    return is_long and column.share(DECIMAL.fullmatch) <= 0.5


EMAIL = Kind(
    name="email",
    headers=(
        Header(
            "email",
            30,
            r"e mail|mail$|courriel|correo",
            lambda column: column.share(EMAIL_ADDRESS.search) > 0.3,
        ),
    ),
    fits=lambda column: column.share(EMAIL_ADDRESS.fullmatch) > 0.6,
    parse=_plain_email,
    style=Style.EMAIL,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *_NO_ADDRESSES),
    method=Method.EMAIL,
    role=Role.CONTACT,
    changes=0.25,
    most_changes=0.9,
    chance=1e-6,
    is_distinctive=True,
)

PHONE = Kind(
    name="phone",
    headers=(
        Header(
            "phone",
            40,
            r"(tele)?phone|tel|telefon[eo]?|mobile|cell|fax|handy|телефон|电话|電話",
            lambda column: not column.is_wordy,
        ),
    ),
    fits=_are_phones,
    style=Style.PHONE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *vocabulary.NO_CODES, "0"),
    method=Method.CODE,
    role=Role.CONTACT,
    changes=0.15,
    most_changes=0.8,
    chance=1e-5,
    is_distinctive=True,
)
