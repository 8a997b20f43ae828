"""Who may reach the service.

Without a token only programs on this machine may, and a web page open in its browser must not. A
page can try two ways: by a request across sites, which Origin and Sec-Fetch-Site give away, and by
pointing its own name at this machine, which Host gives away. An address cannot be pointed anywhere,
so one is as good as a name that we know.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from hmac import compare_digest
from ipaddress import IPv4Address, IPv6Address, ip_address

from fuzzydedup.errors import UsageError

TOKEN_VARIABLE = "FUZZYDEDUP_TOKEN"
SHORTEST_TOKEN = 16

_HOST = re.compile(r"(?:\[(?P<six>[^\]]+)\]|(?P<name>[^:]+))(?::\d*)?")
_MAKE_A_TOKEN = "python -c 'import secrets; print(secrets.token_urlsafe())' makes a good one."


@dataclass(frozen=True, kw_only=True)
class Access:
    """The address listened on, other names that the service goes by, and what a client may do."""

    host: str = "127.0.0.1"
    names: Sequence[str] = ()
    token: str | None = field(default=None, repr=False)
    read_only: bool = False

    def __post_init__(self) -> None:
        if self.token is None:
            if exposed := [name for name in (self.host, *self.names) if not _is_loopback(name)]:
                raise UsageError(
                    f'Other machines could reach your records at "{exposed[0]}", so that needs a '
                    f"token. Put one in ${TOKEN_VARIABLE}: {_MAKE_A_TOKEN}"
                )
        elif not re.fullmatch(f"[!-~]{{{SHORTEST_TOKEN},}}", self.token):
            raise UsageError(
                f"${TOKEN_VARIABLE} must have at least {SHORTEST_TOKEN} ASCII characters and no "
                f"space. {_MAKE_A_TOKEN}"
            )

    def knows(self, host: str) -> bool:
        """Whether a Host header names this service."""
        if not (found := _HOST.fullmatch(host.lower())):
            return False
        name = found["six"] or found["name"]
        if name in map(str.lower, (self.host, *self.names)) or _is_loopback(name):
            return True
        return self.token is not None and _address(name) is not None

    def admits(self, authorization: str) -> bool:
        """Whether an Authorization header will do. Digests hide the token's length too."""
        if self.token is None:
            return True
        scheme, _, token = authorization.partition(" ")
        given, wanted = (sha256(text.encode()).digest() for text in (token.strip(), self.token))
        return compare_digest(given, wanted) and scheme.lower() == "bearer"


def is_from_another_site(headers: Mapping[str, str]) -> bool:
    """Whether a browser sent a request for a page that is not ours.

    A proxy may pass Host on without its port, and then only the names can be compared.
    """
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return True
    origin, host = headers.get("origin"), headers["host"].lower()
    port = "" if re.search(r":\d*$", host) else r"(:\d+)?"
    return origin is not None and not re.fullmatch(
        f"https?://{re.escape(host)}{port}", origin.lower()
    )


def prefix_of(headers: Mapping[str, str]) -> str:
    """The path under which a proxy says that it shows the service, if it does."""
    prefix = headers.get("x-forwarded-prefix", "").rstrip("/")
    return prefix if re.fullmatch(r"(/[\w.~%-]+)+", prefix, re.ASCII) else ""


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"


def _address(name: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(name)
    except ValueError:
        return None
