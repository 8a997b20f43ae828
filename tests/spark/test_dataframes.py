"""`fuzzydedup.spark.dedup`, on a local Spark."""

from datetime import date, datetime
from decimal import Decimal

import pytest

import fuzzydedup
from sample_data import write_customers
from tests.ruled import RULES, check, scattered
from tests.spark.agreement import agreement, local_labels

pytestmark = [pytest.mark.spark, pytest.mark.filterwarnings("ignore:PySpark does not yet")]

OURS = ["cluster_id", "cluster_size", "confidence"]
PUBLIC_SETS = [
    *("abt_buy", "affiliations", "census", "chicago", "cora", "dblp_acm", "fake_1000", "febrl3"),
    *("febrl4", "historical_50k", "restaurants", "rldata10000"),
]


def spark_labels(spark, path):
    frame = spark.read.csv(str(path), header=True, multiLine=True, escape='"')
    result = fuzzydedup.spark.dedup(frame, all=True)
    assert result.columns == OURS + frame.columns
    return dict(result.select("id", "cluster_id").collect())


def test_agreement_on_100_000_customers(spark, tmp_path):
    path = tmp_path / "customers.csv"
    write_customers(path, 100_000)
    assert agreement(spark_labels(spark, path), local_labels(path)) >= 0.98


@pytest.mark.shared
@pytest.mark.parametrize("name", PUBLIC_SETS)
def test_agreement_on_the_public_sets(spark, shared, name):
    path = shared / "dedup" / name / "records.csv"
    assert agreement(spark_labels(spark, path), local_labels(path)) >= 0.98


def test_hard_rules(spark):
    rows = scattered(0)
    frame = spark.createDataFrame([tuple(row.values()) for row in rows], list(rows[0]))
    result = fuzzydedup.spark.dedup(frame, all=True, **RULES)
    labels = dict(result.select("id", "cluster_id").collect())
    check(rows, [labels[row["id"]] for row in rows])


def test_odd_names_and_all_types_come_back_untouched(spark):
    schema = (
        "id int, name string, email string, phone double, born date, paid decimal(9,2), "
        "seen timestamp_ntz, raw binary, tags array<string>, more map<string,int>, "
        "pair struct<a:int>, ok boolean, nothing void"
    )
    rest = (
        Decimal("1.50"),
        datetime(2020, 1, 2, 3, 4),
        b"\xff\x00",
        ["a"],
        {"k": 1},
        (1,),
        True,
        None,
    )
    rows = [
        (1, " Annabel Okafor ", "annabel@okafor.org", 4155550123.0, date(1980, 3, 12), *rest),
        (2, "Anabel Okafor", "annabel@okafor.org", 4155550123.0, date(1980, 3, 12), *rest),
        (3, "Zoë\nMüller", "", None, date(1955, 7, 1), *rest),
        (4, *[None] * 12),
        (5, *[None] * 12),
    ]
    names = ["id", "full.name", "e`mail", "phone", "born", "confidence", "content", "c0", "x", "x"]
    frame = spark.createDataFrame(rows, schema).toDF(*names, "size", "Cluster_ID", "")
    result = fuzzydedup.spark.dedup(frame, all=True, fields=["full.name", "e`mail", "phone"])
    assert result.columns == ["_cluster_id", "cluster_size", "_confidence", *frame.columns]
    assert result.schema.fields[3:] == frame.schema.fields
    found = sorted(result.collect(), key=lambda row: row[3])
    assert [row[3:] for row in found] == [row[:] for row in frame.collect()]
    assert [row[1] for row in found] == [2, 2, 1, 1, 1]
    assert sorted(row[0] for row in found) == [1, 1, 2, 3, 4]


def test_singles_are_left_out_and_nothing_stays_cached(spark, samples):
    frame = spark.read.csv(str(samples / "customers.csv"), header=True)
    result = fuzzydedup.spark.dedup(frame.repartition(3), threshold=0.9)
    clusters = fuzzydedup.dedup(samples / "customers.csv", threshold=0.9)
    expected = {member.id: cluster.size for cluster in clusters for member in cluster.members}
    assert dict(result.select("id", "cluster_size").collect()) == expected
    assert not spark.sparkContext._jsc.getPersistentRDDs()
    assert "Broadcast" not in result._jdf.queryExecution().executedPlan().toString()


def test_rows_that_change_under_it_are_an_error(spark, folder):
    from py4j.protocol import Py4JJavaError  # in Spark 3
    from pyspark.errors import PySparkException

    (folder / "in.csv").write_text("id,name\n1,Ann Lee\n1,Ann Lee\n")
    with pytest.warns(UserWarning, match="only 1 different values in 2 rows"):
        result = fuzzydedup.spark.dedup(spark.read.csv(str(folder / "in.csv"), header=True))
    (folder / "in.csv").write_text("id,name\n1,Ann Lee\n1,Bob Ray\n")
    with pytest.raises(
        (PySparkException, Py4JJavaError), match="rows changed between two readings"
    ):
        result.collect()


def test_no_rows_give_no_rows(spark):
    result = fuzzydedup.spark.dedup(spark.createDataFrame([], "name string, age int"), all=True)
    assert (result.columns, result.collect()) == ([*OURS, "name", "age"], [])


def test_wrong_calls(spark):
    frame = spark.createDataFrame([("1", "Ann"), (" ", "Bob")], "no string, name string")
    with pytest.raises(fuzzydedup.UsageError, match="not a Spark DataFrame"):
        fuzzydedup.spark.dedup([{"name": "Ann"}])
    with pytest.raises(fuzzydedup.NotFoundError, match='The nearest is "name"'):
        fuzzydedup.spark.dedup(frame, ignore=["nme"])
    with pytest.raises(fuzzydedup.DataError, match="blank in 1 of 2 rows"):
        fuzzydedup.spark.dedup(frame, id="no")
    with pytest.raises(fuzzydedup.DataError, match="only ids"):
        fuzzydedup.spark.dedup(spark.range(3))
