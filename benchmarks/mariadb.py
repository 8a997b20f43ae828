"""A MariaDB server for tests, in a temporary folder and on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from benchmarks.postgres import PASSWORD, free_port

_START_SECONDS = 60
_SET_UP = f"""
CREATE DATABASE shop;
CREATE USER ann@'127.0.0.1' IDENTIFIED BY '{PASSWORD}';
GRANT ALL ON *.* TO ann@'127.0.0.1' WITH GRANT OPTION;
"""


@contextmanager
def server() -> Iterator[str]:
    """Gives its URL. As on many an old server, text is Latin-1 and what does not fit is cut."""
    program = shutil.which("mariadbd") or "/usr/sbin/mariadbd"
    port, user = free_port(), "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        log, set_up = Path(folder, "log"), Path(folder, "set_up.sql")
        set_up.write_text(_SET_UP)
        if user:
            shutil.chown(folder, user)
            shutil.chown(set_up, user)
        common = [
            "--no-defaults",
            f"--datadir={folder}/data",
            f"--tmpdir={folder}",
            "--innodb-log-file-size=8M",
            "--skip-name-resolve",
        ]
        install = ["mariadb-install-db", *common, "--skip-test-db"]
        subprocess.run(install, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)
        settings = [
            "--bind-address=127.0.0.1",
            f"--port={port}",
            f"--socket={folder}/socket",
            f"--secure-file-priv={folder}",
            f"--init-file={set_up}",
            "--character-set-server=latin1",
            "--sql-mode=",
        ]
        with log.open("w") as said:
            process = subprocess.Popen(
                [program, *common, *settings], cwd=folder, user=user, stderr=said
            )
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not _is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"MariaDB did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield f"mysql://ann:{quote(PASSWORD, safe='')}@127.0.0.1:{port}/shop"
        finally:
            process.kill()
            process.wait()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
