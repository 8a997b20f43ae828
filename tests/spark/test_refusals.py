"""What is refused before Spark starts. These need neither pyspark nor Java."""

import subprocess
import sys

import pytest

import fuzzydedup
from fuzzydedup.spark import session

SPARK = ("dedup", "in.csv", "--engine", "spark")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--pairs"], "--pairs does not work with --engine spark"),
        (["--merged"], "--merged does not work"),
        (["--max-edits", "0"], "--max-edits does not work"),
        (["--retrain"], "--retrain does not work"),
        (["--cluster", "1"], "--cluster does not work"),
        (["-c", "people"], "-c does not work"),
        (["--rejects", "bad.csv"], "--rejects does not work"),
        (["--workers", "2"], "--master 'local[N]'"),
        (["--format", "jsonl"], "writes parquet, csv or tsv, not jsonl"),
        (["-o", "out.xlsx"], "not xlsx"),
        (["-o", "out.html"], "not a report"),
        (["--format", "parquet"], "needs a file"),
        (["-o", "in.csv"], "will not be overwritten"),
        (["-o", "file:///out.csv"], "only Parquet"),
    ],
)
def test_options_that_spark_cannot_honour(cli, options, message):
    assert message in cli(*SPARK, *options, code=2).stderr


@pytest.mark.parametrize("file", [[], ["-"]])
def test_spark_needs_a_file(cli, file):
    assert "needs a Parquet or CSV FILE" in cli("dedup", *file, "--engine", "spark", code=2).stderr


def test_a_master_needs_spark(cli):
    assert "needs --engine spark" in cli("dedup", "in.csv", "--master", "local", code=2).stderr


def test_a_missing_pyspark_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyspark", None)
    assert "pip install 'fuzzydedup[spark]'" in cli(*SPARK, code=2).stderr
    with pytest.raises(fuzzydedup.UsageError, match=r"fuzzydedup\[spark\]"):
        fuzzydedup.spark.dedup(None)


@pytest.mark.parametrize("variable", ["PATH", "JAVA_HOME"])
def test_a_missing_java_says_what_to_install(cli, folder, monkeypatch, variable):
    monkeypatch.setattr(session, "require_pyspark", lambda: None)
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv(variable, str(folder))
    message = cli(*SPARK, code=2).stderr
    assert variable in message.partition("Install Java 17")[0]
    assert "apt install" in message


@pytest.mark.parametrize("module", ["fuzzydedup", "fuzzydedup.spark"])
def test_the_function_is_reachable_without_loading_spark(module):
    check = "assert callable(fuzzydedup.spark.dedup) and 'pyspark' not in sys.modules"
    subprocess.run([sys.executable, "-c", f"import sys, {module}; {check}"], check=True)


def test_spark_connect_is_told_which_databricks_mode_has_rdds():
    connected = type("DataFrame", (), {"__module__": "pyspark.sql.connect.dataframe"})
    with pytest.raises(fuzzydedup.UsageError, match=r"On Databricks, .* Dedicated access mode"):
        session.require_classic(connected())
