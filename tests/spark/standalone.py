"""A standalone master and two workers on loopback, whose Python has no packages at all."""

import os
import signal
import socket
import subprocess
import sys
import tarfile
import time
import venv
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import distribution
from pathlib import Path

import fuzzydedup

PATIENCE = 900  # seconds


def wait_for(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None, f"{process.args} ended early"
        assert time.monotonic() < deadline
        time.sleep(0.2)


def kill(process):
    """End a process and those that it started: for a worker, its executor."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def pack_site(archive):
    """The archive of docs/spark.md, from what is installed here, as pip would need a network."""
    with tarfile.open(archive, "w") as tar:
        tar.add(Path(fuzzydedup.__file__).parent, "fuzzydedup")
        for name in ("charset-normalizer", "nicknames", "numpy", "pyarrow"):
            package = distribution(name)
            for top in {file.parts[0] for file in package.files} - {".."}:
                tar.add(package.locate_file(top), top)


class Cluster:
    def __init__(self, folder, cleanup):
        from pyspark.find_spark_home import _find_spark_home

        self._folder, self._cleanup, self._home = folder, cleanup, Path(_find_spark_home())
        venv.create(folder / "bare", symlinks=True)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.url = f"spark://127.0.0.1:{port}"
        master = self._daemon("master", "master.Master", "--port", port)
        wait_for(lambda: "ALIVE" in self.log("master"), master)
        size = "--cores", 1, "--memory", "1g"
        self.workers = [
            self._daemon(name, "worker.Worker", *size, "--work-dir", folder / name, self.url)
            for name in ("worker1", "worker2")
        ]
        wait_for(lambda: self.log("master").count("Registering worker") == 2, master)

    def log(self, name):
        return (self._folder / f"{name}.log").read_text()

    def submit(self, archive, *arguments, settings=()):
        """Start the command as docs/spark.md says. Its events go to the folder `events`."""
        (self._folder / "events").mkdir()
        (self._folder / "run.py").write_text("import fuzzydedup.__main__\n")
        settings = {
            "executorEnv.PYTHONPATH": "site",
            "pyspark.python": self._folder / "bare/bin/python",
            "pyspark.driver.python": sys.executable,
            "driver.host": "127.0.0.1",
            "ui.enabled": "false",
            "sql.shuffle.partitions": 4,
            "scheduler.minRegisteredResourcesRatio": 1,
            "cores.max": 2,
            "eventLog.enabled": "true",
            "eventLog.dir": self._folder / "events",
            "eventLog.compress": "false",
            "eventLog.rolling.enabled": "false",
            **dict(settings),
        }
        options = [f"--conf=spark.{key}={value}" for key, value in settings.items()]
        options += ["--master", self.url, "--archives", f"{archive}#site"]
        return self._start("driver", "spark-submit", *options, "run.py", *arguments)

    def _daemon(self, name, kind, *arguments):
        loopback = "--host", "127.0.0.1", "--webui-port", 0
        return self._start(
            name, "spark-class", f"org.apache.spark.deploy.{kind}", *loopback, *arguments
        )

    def _start(self, name, script, *arguments):
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"} | {
            "SPARK_HOME": str(self._home),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "SPARK_LOCAL_DIRS": str(self._folder / f"{name}-disk"),
            "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
        }
        with (self._folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(
                [self._home / "bin" / script, *map(str, arguments)],
                cwd=self._folder,
                env=environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._cleanup.callback(kill, process)
        return process


@contextmanager
def standalone(folder):
    with ExitStack() as cleanup:
        yield Cluster(folder, cleanup)
