"""Ways to reach someone."""

import re

from fuzzydedup.dedup.kinds import vocabulary
from fuzzydedup.dedup.kinds.kind import Header, Kind, Role
from fuzzydedup.dedup.kinds.sample import DIGIT_GROUPS, ColumnSample
from fuzzydedup.dedup.levels import ALTERNATIVES, Method, Style

EMAIL_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")

_LISTED_ADDRESS = re.compile(r"[^\s@<>(),;:|/]+@[^\s@<>(),;:|/]+")
_BETWEEN_PHONES = re.compile(r":::|[;|,/\n]| or ")
_FEWEST_DIGITS = 7
_SHORTEST_LIST = 2 * _FEWEST_DIGITS + 1
_SITE = re.compile(r"(?:https?://)?(?:www\d?\.|m\.)?((?:[\w-]+\.)+[^\W\d_]{2,})(/[^\s,;|#]*)?")
_URL = re.compile(r"(https?://|www\.)\S+")
_NO_ADDRESSES = tuple(
    f"{mailbox}@{domain}.com"
    for mailbox in vocabulary.NO_MAILBOXES
    for domain in (mailbox, "example", "email", "none", "noemail", "test")
)


def _plain_emails(text: str) -> str:
    """The addresses in a cell. Gmail ignores dots; elsewhere they tell namesakes apart."""
    is_more = text.count("@") > 1 or "<" in text or "(" in text or ":" in text
    if is_more and (found := _LISTED_ADDRESS.findall(text)):
        return ALTERNATIVES.join(map(_plain_emails, found))
    return text.replace(".", "") if "@gmail." in text or "@GMAIL." in text else text


def _plain_phones(text: str) -> str:
    """The numbers in a cell. A slash or a comma may also stand inside one."""
    if len(text) < _SHORTEST_LIST:
        return text
    parts = _BETWEEN_PHONES.split(text)
    is_list = all(sum(map(str.isdigit, part)) >= _FEWEST_DIGITS for part in parts)
    return ALTERNATIVES.join(parts) if is_list else text


def _plain_sites(text: str) -> str:
    """Each site's host, with the page where many have theirs on that host."""
    sites = []
    for host, path in _SITE.findall(text.lower()):
        is_shared = not vocabulary.PLATFORMS.isdisjoint(host.split(".")[:-1])
        sites.append(host + path.rstrip("/") * is_shared)
    return ALTERNATIVES.join(sites)


def _own_domains(text: str) -> str:
    """The sites of the e-mail addresses in a cell, unless they are a mail provider's."""
    domains = (found.partition("@")[2] for found in _LISTED_ADDRESS.findall(text.lower()))
    own = (name for name in domains if name.partition(".")[0] not in vocabulary.MAIL_HOSTS)
    return ALTERNATIVES.join(own)


def _are_home_pages(column: ColumnSample) -> bool:
    """Links to the pages or pictures of one shop are not its rows' own sites."""
    return len(set(map(_plain_sites, column.values))) > len(set(column.values)) / 4


def _are_phones(column: ColumnSample) -> bool:
    return 9.5 <= column.mean_digits <= 13 and column.share(DIGIT_GROUPS.fullmatch) > 0.7


EMAIL = Kind(
    name="email",
    headers=(
        Header(
            "email",
            30,
            r"e mails?|mail$|courriel|correo",
            lambda column: column.share(EMAIL_ADDRESS.search) > 0.3,
        ),
    ),
    fits=lambda column: column.share(EMAIL_ADDRESS.fullmatch) > 0.6,
    parse=_plain_emails,
    parse_cues=("@*@", "<", "(", ":", "@gmail.", "@GMAIL."),
    style=Style.EMAIL,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *_NO_ADDRESSES),
    method=Method.EMAIL,
    is_pooled=True,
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
            r"(tele)?phones?|tel|telefoo?n[eo]?|mobile?|movil|celular|cell|fax|handy|whatsapp"
            r"|(contact|home|work|office) (no|number)|(telefon|handy|ruf)nummer"
            r"|телефон|电话|電話|手机|携帯",
            lambda column: not column.is_wordy,
        ),
    ),
    fits=_are_phones,
    parse=_plain_phones,
    parse_cues=(":::", ";", "|", ",", "/", "\n", " or "),
    style=Style.PHONE,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, *vocabulary.NO_CODES, "0"),
    method=Method.CODE,
    is_pooled=True,
    role=Role.CONTACT,
    changes=0.15,
    most_changes=0.8,
    chance=1e-5,
    is_distinctive=True,
)

WEBSITE = Kind(
    name="website",
    headers=(
        Header(
            "website",
            35,
            r"web( site| page| address)?|home page|url|domain|www|site web|sitio web|internet",
            lambda column: column.share(_SITE.match) > 0.5 and _are_home_pages(column),
        ),
    ),
    fits=lambda column: column.share(_URL.fullmatch) > 0.6 and _are_home_pages(column),
    parse=_plain_sites,
    cut_from_whole=_own_domains,
    style=Style.EMAIL,
    placeholders=(*vocabulary.ANY_PLACEHOLDERS, "example.com", "none.com"),
    method=Method.SITE,
    is_pooled=True,
    role=Role.CONTACT,
    changes=0.03,
    most_changes=0.5,
    chance=1e-6,
    is_distinctive=True,
)
