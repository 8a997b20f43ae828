import tomllib

from tests.builds.lowest import PYPROJECT, lowest, requirements

EXAMPLE = """
build-system.requires = ["compiler>=3.3"]
[project]
name = "ours"
dependencies = ["arrays>=2.0,<3"]
[project.optional-dependencies]
serve = ["loop>=0.21; python_version >= '3.11'"]
cluster = ["engine>=4"]
test = ["ours[serve]", "runner"]
"""


def test_each_bound_that_the_tests_need_becomes_a_pin():
    pins = ["compiler==3.3", "arrays==2.0,<3", "loop==0.21; python_version >= '3.11'", "runner"]
    assert lowest(tomllib.loads(EXAMPLE)) == pins


def test_all_that_users_install_has_a_bound_and_is_tested_at_it():
    config = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))
    tools = set(config["project"]["optional-dependencies"]["test"])
    assert {pin for pin in lowest(config) if "==" not in pin.partition(";")[0]} <= tools
    for extra in ("parquet", "serve"):
        assert set(requirements(config, extra)) <= set(requirements(config, "test"))
