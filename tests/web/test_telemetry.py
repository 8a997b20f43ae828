"""Requests are not logged, even in a process where OpenTelemetry is set up.

Its providers can be set only once in a process, so this file also runs as the process observed.
"""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

SECRET = "Zbigniewa"
REQUESTS = {
    f"/collections/customers/search?q={SECRET}": 200,
    f"/collections/customers/search?q=a&limit={SECRET}": 422,
    f"/collections/customers/records/{SECRET}": 404,
    f"/{SECRET}": 404,
    f"/fails/{SECRET}": 500,
}


def observe(store):
    """What in-memory exporters hold after requests to our service, and then to a plain one."""
    from fastapi import FastAPI
    from fastapi.testclient import TestClient
    from opentelemetry import _logs, metrics, trace
    from opentelemetry.sdk._logs import LoggerProvider
    from opentelemetry.sdk._logs.export import InMemoryLogRecordExporter, SimpleLogRecordProcessor
    from opentelemetry.sdk.metrics import MeterProvider
    from opentelemetry.sdk.metrics.export import InMemoryMetricReader
    from opentelemetry.sdk.trace import TracerProvider
    from opentelemetry.sdk.trace.export import SimpleSpanProcessor
    from opentelemetry.sdk.trace.export.in_memory_span_exporter import InMemorySpanExporter

    from fuzzydedup.web.access import Access
    from fuzzydedup.web.app import create_app

    spans, logs, meter = InMemorySpanExporter(), InMemoryLogRecordExporter(), InMemoryMetricReader()
    trace.set_tracer_provider(TracerProvider())
    trace.get_tracer_provider().add_span_processor(SimpleSpanProcessor(spans))
    _logs.set_logger_provider(LoggerProvider())
    _logs.get_logger_provider().add_log_record_processor(SimpleLogRecordProcessor(logs))
    metrics.set_meter_provider(MeterProvider([meter]))

    def fail(name: str):
        raise RuntimeError(name)

    def recorded(app):
        app.get("/fails/{name}")(fail)
        with TestClient(app, "http://localhost", raise_server_exceptions=False) as client:
            statuses = {url: client.get(url).status_code for url in REQUESTS}
        measured = meter.get_metrics_data()
        return {
            "statuses": statuses,
            "traces": "".join(span.to_json() for span in spans.get_finished_spans()),
            "logs": "".join(log.to_json() for log in logs.get_finished_logs()),
            "metrics": measured.to_json() if measured else "",
        }

    return {"ours": recorded(create_app(store, Access())), "plain": recorded(FastAPI())}


@pytest.fixture(scope="module")
def observed(store):
    return json.loads(subprocess.check_output([sys.executable, "-P", __file__, store.path]))


def test_no_request_leaves_a_trace_a_log_or_a_metric(observed):
    assert observed["ours"] == {"statuses": REQUESTS, "traces": "", "logs": "", "metrics": ""}


@pytest.mark.skipif(not find_spec("fastapi.telemetry"), reason="this FastAPI records nothing")
def test_the_same_set_up_records_a_plain_service(observed):
    plain = observed["plain"]
    assert f"q={SECRET}" in plain["traces"] and f"/records/{SECRET}" in plain["traces"]
    assert SECRET in plain["logs"]
    assert "/fails/{name}" in plain["metrics"]


if __name__ == "__main__":
    print(json.dumps(observe(Path(sys.argv[1]))))
