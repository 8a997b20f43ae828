"""Starting Spark for the command: quietly, and with errors that say what to do."""

import logging
import os
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from fuzzydedup.errors import DataError, Error, UsageError

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_GET_JAVA = (
    "Install Java 17 or 21 (on Debian and Ubuntu: apt install openjdk-17-jre-headless), "
    "and put it on PATH or name its folder in JAVA_HOME."
)

_GET_RDDS = (
    "This needs a classic Spark session: Spark Connect offers no RDDs. On Databricks, use compute "
    "in Dedicated access mode (formerly Single user); Standard (Shared) and serverless have none."
)

# Each gives way to the user's own configuration.
_DEFAULTS = {
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.caseSensitive": "true",  # a table may have both Name and name
    # Spark 3 refuses dates before 1582 unless it is told the calendar. Spark 4 picks this one.
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    "spark.sql.parquet.int96RebaseModeInRead": "CORRECTED",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
}
_ON_ONE_MACHINE = {
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.ui.enabled": "false",
}


def require_pyspark() -> None:
    for package in ("pyspark", "pyarrow", "pandas"):
        if find_spec(package) is None:
            raise UsageError(f"Dedup on Spark needs {package}: pip install 'fuzzydedup[spark]'")


def require_classic(thing: object) -> None:
    """Refuse a session or a DataFrame of Spark Connect."""
    if any(kind.__module__.startswith("pyspark.sql.connect") for kind in type(thing).__mro__):
        raise UsageError(_GET_RDDS)


def require_java() -> None:
    if "PYSPARK_GATEWAY_PORT" in os.environ:  # spark-submit has started it already
        return
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=Path(home, "bin") if home else None):
        where = f"in JAVA_HOME ({home})" if home else "on PATH"
        raise UsageError(f"Spark needs Java, and there is none {where}. {_GET_JAVA}")


@contextmanager
def open_session(master: str | None) -> Iterator["SparkSession"]:
    """A session whose log goes to a file, which is kept only if Spark fails."""
    require_pyspark()
    require_java()
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException
    from pyspark.sql import SparkSession

    running = SparkSession.getActiveSession()
    require_classic(running)
    handle, name = tempfile.mkstemp(prefix="fuzzydedup-spark-", suffix=".log")
    log, session = Path(name), running
    logging.disable()  # py4j and pyspark log the errors that they also raise
    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):  # about pandas
            session = running or _start(master, handle)
            yield session
    except (Py4JError, PySparkException, ConnectionError) as error:
        if isinstance(error, BrokenPipeError):
            raise
        if known := _known_error(str(error)):
            raise known from error
        os.write(handle, f"{error}\n".encode(errors="replace"))
        kept, log = log, Path()
        raise _failure(error, kept, is_started=session is not None) from error
    finally:
        if session and not running:
            _stop(session)
        logging.disable(logging.NOTSET)
        os.close(handle)
        if log.name:
            log.unlink()


def _start(master: str | None, log: int) -> "SparkSession":
    from pyspark import SparkConf, SparkContext
    from pyspark.sql import SparkSession

    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    with _children_write_to(log):
        SparkContext._ensure_initialized()  # only with a JVM can Spark's configuration be read
    conf = SparkConf()
    if conf.get("spark.app.name", "pyspark-shell") == "pyspark-shell":  # not by spark-submit
        conf.setAppName("fuzzydedup")
    if master is not None:
        conf.setMaster(master)
    is_local = conf.get("spark.master", "local").partition("[")[0] == "local"
    for key, value in (_DEFAULTS | (_ON_ONE_MACHINE if is_local else {})).items():
        conf.setIfMissing(key, value)
    return SparkSession.builder.config(conf=conf).getOrCreate()


def _stop(session: "SparkSession") -> None:
    from py4j.protocol import Py4JError

    with suppress(Py4JError, ConnectionError):  # the JVM has died, which is reported already
        session.stop()


@contextmanager
def _children_write_to(file: int) -> Iterator[None]:
    """The JVM inherits our standard streams, and there is no other way to give it its own."""
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        for stream in saved:
            os.dup2(file, stream)
        yield
    finally:
        for stream, original in saved.items():
            os.dup2(original, stream)
            os.close(original)


def _known_error(report: str) -> Error | None:
    """A task's error arrives as the text of its traceback."""
    if ours := re.search(r"^\s*fuzzydedup\.errors\.\w+: (.*)", report, re.MULTILINE):
        return DataError(ours[1])
    if missing := re.search(r"ModuleNotFoundError: No module named '(\w+)", report):
        return UsageError(
            f"Spark's workers cannot import {missing[1]}. Install 'fuzzydedup[spark]' on each and "
            "name its Python in PYSPARK_PYTHON, or ship it with spark-submit --archives."
        )
    return None


def _failure(error: Exception, log: Path, *, is_started: bool) -> Error:
    text = log.read_text(errors="replace")
    if "UnsupportedClassVersionError" in text:
        return UsageError(f"This Java is too old for Spark. {_GET_JAVA}")
    # The innermost cause comes last. If the JVM never came up, only its log has one.
    pattern = r"^(?:Caused by: |: |Exception in thread .*? )[\w.$]+: (.+)"
    causes = re.findall(pattern, str(error), re.MULTILINE) or re.findall(
        pattern, "" if is_started else text, re.MULTILINE
    )
    cause = (causes[-1] if causes else str(error)).strip().partition("\n")[0][:400].rstrip(".")
    what = "Spark failed" if is_started else "Spark did not start"
    return DataError(f"{what}: {cause}. No file was written. The details are in {log}.")
