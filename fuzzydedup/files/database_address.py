"""A database's URL. Its password goes to the driver and nowhere else."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any
from urllib.parse import quote, unquote

from sqlalchemy import URL, Connection, create_engine, exc, make_url
from sqlalchemy.pool import NullPool

from fuzzydedup.errors import DataError, UsageError

MYSQL = ("mysql", "mariadb")

_FORM = "Write it as postgresql://USER:PASSWORD@HOST:PORT/DATABASE."
_LOGIN = re.compile(r"([\w+]+://)([^:/@?]*(?:@[^:/?#[]*)?):((?:(?!\?\w+=).)*)@", re.DOTALL)
# HOST:PORT looks like USER:PASSWORD if an @ follows, in a parameter or in a table's name.
_PORT_AND_PARAMETERS = re.compile(r"([\w+]+://[^:/?#]*:\d+/[^@?#]*)(\?\w+=.*)", re.DOTALL)
_PORT_AND_TABLE = re.compile(r"([\w+]+://[^:/?#]*@[^:/?#]*:\d+(?:/[^@#]*)?)(#[^:/]*)")
_HARMLESS = ("host", "port", "dbname", "service", "unix_socket")  # of a URL's parameters
_SECRET = re.compile("pass|pwd|secret|token|key|odbc_connect", re.IGNORECASE)
_TRANSPORT = re.compile(  # parameters that say how the data is reached, and not which
    "ssl|tls|cert|encrypt|timeout|keepalive|application_name|charset|encoding|driver", re.IGNORECASE
)
_ODBC_PART = re.compile(r"([^=;]+)=(\{(?:[^}]|\}\})*\}|[^;]*)")
# Our driver, the one that serves if only it is installed, and the extra that brings ours.
_DRIVERS = {
    "postgresql": ("psycopg", "psycopg2", "postgres"),
    **dict.fromkeys(MYSQL, ("pymysql", "MySQLdb", "mysql")),
}
_PACKAGES = {
    "MySQLdb": "mysqlclient",
    **{ours: f"'fuzzydedup[{extra}]'" for ours, _, extra in _DRIVERS.values()},
}
_CONNECT_SECONDS = 15
_UNREACHED = "cannot be reached"


class Address:
    """``#NAME`` at the end names a table. ``label`` is fit to print and to store."""

    def __init__(self, text: str) -> None:
        text, _, table = _escaped(text).partition("#")
        self.table = unquote(table) or None
        try:
            url = make_url(re.sub(r"^postgres(?=[:+])", "postgresql", text))
        except (exc.ArgumentError, ValueError):
            raise UsageError(f"That is no database's URL. {_FORM}") from None
        if "@" in (url.host or ""):  # the rest of a password, which the label would show
            raise UsageError(
                "That URL's login has no clear end. Write @ in it as %40, and ? as %3F."
            )
        self.backend, self.url = url.get_backend_name(), url
        public = {name: value for name, value in url.query.items() if name in _HARMLESS}
        self.label = str(
            URL.create(self.backend, None, None, url.host, url.port, url.database, public)
        )
        hidden = (values for n, values in url.normalized_query.items() if _SECRET.search(n))
        self._secrets = [
            secret for values in ([url.password], *hidden) for secret in values if secret
        ]

    @property
    def login(self) -> str:
        """A short hash of the user and of the parameters that may choose other data than
        ``label`` tells, such as a schema. No secret goes into it.
        """
        given = [(n, value) for n, values in self.url.normalized_query.items() for value in values]
        given += (
            part
            for n, value in given[:]
            if n == "odbc_connect"
            for part in _ODBC_PART.findall(value)
        )
        telling = sorted(
            (name.strip().lower(), value)
            for name, value in given
            if not (_SECRET.search(name) or _TRANSPORT.search(name))
        )
        return hashlib.sha256(json.dumps([self.url.username, telling]).encode()).hexdigest()[:8]

    def __repr__(self) -> str:
        return self.label

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        url, options = self.url, dict[str, Any]()
        if url.drivername in _DRIVERS:
            ours, other, _ = _DRIVERS[url.drivername]
            driver = other.lower() if find_spec(other) and not find_spec(ours) else ours
            url = url.set(drivername=f"{url.drivername}+{driver}")
        if url.drivername.startswith("postgresql+psycopg") and "connect_timeout" not in url.query:
            options["connect_timeout"] = _CONNECT_SECONDS
        try:
            engine = create_engine(url, poolclass=NullPool, connect_args=options)
        except exc.NoSuchModuleError:
            raise UsageError(
                f'{self.label}: "{url.drivername}" is no kind of database that SQLAlchemy knows. '
                "Install its dialect or, if this is a file elsewhere, download it first."
            ) from None
        except ImportError as error:
            name = (error.name or url.get_driver_name()).partition(".")[0]
            package = _PACKAGES.get(name, name)
            raise UsageError(f"{self.label} needs a driver: pip install {package}") from None
        with self.faults(_UNREACHED, "Check the URL, and that the server is running."):
            connection = engine.connect()
        try:
            yield connection
        finally:
            connection.invalidate()  # which closes it with no word to a server that may be gone
            connection.close()

    @contextmanager
    def faults(self, problem: str, advice: str) -> Iterator[None]:
        """Turn whatever the driver raises into one line, without the statement or any secret."""
        try:
            yield
        except Exception as error:
            cause = getattr(error, "orig", None) or error
            if type(cause).__module__.startswith("fuzzydedup") or isinstance(cause, MemoryError):
                raise
            is_numbered = len(cause.args) == 2 and isinstance(cause.args[0], int)
            said = str(cause.args[1] if is_numbered else cause)
            for secret in self._secrets:
                said = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", said)
            said = _gist(said) or type(cause).__name__
            if problem == _UNREACHED and re.search(
                "(?i)password|authenticat|access denied|login failed", said
            ):
                problem, advice = "refused the login", "Check the user and the password."
            elif getattr(error, "connection_invalidated", False):
                problem = f"{problem}, as the connection was lost"
                advice = "Nothing was changed. Try again."
            raise DataError(f"{self.label} {problem}: {said}. {advice}") from None


def _escaped(url: str) -> str:
    """Escape what would end the login too early or too late, as a password may hold any sign."""
    if plain := _PORT_AND_PARAMETERS.fullmatch(url) or _PORT_AND_TABLE.fullmatch(url):
        return plain[1] + plain[2].replace("@", "%40")
    if login := _LOGIN.match(url):
        user, password = login[2].replace("@", "%40"), quote(unquote(login[3]), safe="")
        return f"{login[1]}{user}:{password}@{url[login.end() :]}"
    return url


def _gist(message: str) -> str:
    line = message.strip().partition("\n")[0]
    return " ".join(re.split(r"failed: |FATAL: ", line)[-1].split()).rstrip(".")[:300]
