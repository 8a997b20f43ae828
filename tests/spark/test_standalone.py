"""A real cluster, which loses a worker and all that it held halfway through."""

import json

import pyarrow.csv
import pyarrow.parquet as pq
import pytest

import fuzzydedup
from sample_data import write_customers
from tests.spark.agreement import agreement, local_labels
from tests.spark.standalone import PATIENCE, kill, pack_site, standalone, wait_for

pytestmark = pytest.mark.spark

HALFWAY = 11  # jobs: the model is learned, and the pairs are scored


@pytest.fixture
def archive(tmp_path):
    pack_site(tmp_path / "site.tar")
    return tmp_path / "site.tar"


def test_the_result_survives_a_killed_worker(spark, folder, archive):
    def events():
        return "".join(path.read_text() for path in folder.glob("events/app-*"))

    write_customers(folder / "in.csv", 5000)
    pq.write_table(pyarrow.csv.read_csv("in.csv"), "in.parquet", row_group_size=1000)
    with standalone(folder) as cluster:
        command = "dedup", "in.parquet", "--engine", "spark", "--all", "-o", "out.parquet"
        driver = cluster.submit(archive, *command)
        wait_for(lambda: events().count("SparkListenerJobEnd") >= HALFWAY, driver)
        kill(cluster.workers[0])
        assert driver.wait(PATIENCE) == 0, cluster.log("driver")[-3000:]

    history = list(map(json.loads, events().splitlines()))
    kinds = [event["Event"].removeprefix("SparkListener") for event in history]
    lost = kinds.index("ExecutorRemoved")
    tasks = [e["Task Info"] for e in history[:lost] if e["Event"].endswith("TaskEnd")]
    assert sum(task["Executor ID"] == history[lost]["Executor ID"] for task in tasks) > 10
    assert kinds[lost:].count("JobEnd") > 5

    found = pq.read_table("out.parquet").sort_by("id").to_pylist()
    undisturbed = fuzzydedup.spark.dedup(spark.read.parquet(str(folder / "in.parquet")), all=True)
    assert found == [row.asDict() for row in undisturbed.orderBy("id").collect()]
    labels = {str(row["id"]): row["cluster_id"] for row in found}
    assert agreement(labels, local_labels("in.parquet")) >= 0.98
