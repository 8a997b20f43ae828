import logging
import sys

import pytest

from fuzzydedup.spark.session import require_java, require_pyspark


@pytest.fixture(scope="session")
def java():
    """The environment for every JVM of the tests. Without Spark they fail: they were asked for."""
    require_pyspark()
    require_java()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        # A short run spends most of its time in the optimising compiler.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m")
        yield


@pytest.fixture(scope="session")
def spark(java):
    """One session for all tests, which the `cli` fixture finds running and uses too."""
    from fuzzydedup.spark.session import open_session

    with open_session("local[2]") as session:
        logging.disable(logging.NOTSET)
        session.conf.set("spark.sql.shuffle.partitions", 2)
        yield session
