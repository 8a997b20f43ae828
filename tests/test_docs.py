"""The docs' commands run, their links lead somewhere, and the reference misses nothing."""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

import fuzzydedup as fd
from fuzzydedup.cli.app import COMMANDS, build_app
from tests.helpers import read_csv

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(name), re.DOTALL)


def commands_in(name):
    lines = (line for block in blocks(name, "sh") for line in block.splitlines())
    return [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("fuzzydedup ")
    ]


@pytest.fixture
def checkout(folder, samples):
    (folder / "sample_data").symlink_to(samples)


def test_the_guide_leads_to_a_cleaned_list(cli, checkout):
    *_, evaluation = (cli(*command, input="sq") for command in commands_in("docs/guide.md"))
    people = {row["entity"] for row in read_csv("sample_data/customers_truth.csv")}
    assert len(read_csv("cleaned.csv")) == pytest.approx(len(people), rel=0.01)
    assert float(evaluation.rows()[0]["f1"]) > 0.95
    Path("rules.toml").write_text(blocks("docs/guide.md", "toml")[0])
    assert "state (as asked)" in cli("dedup", "--merged", "--config", "rules.toml").stderr


def test_the_readmes_commands_run(cli, checkout):
    results = [cli(*command) for command in commands_in("README.md") if command[0] != "serve"]
    assert any("Memory Stick" in result.stdout for result in results)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(checkout, capsys, page):
    exec("\n".join(blocks(page, "python")), {})
    assert "Memory Stick" in capsys.readouterr().out


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_and_all_its_options_in_the_reference(cli, name):
    assert re.search(rf"Examples?:.*fuzzydedup {name}", cli(name, "--help").stdout, re.DOTALL)
    shared, *sections = text_of("docs/commands.md").split("\n### ")
    (section,) = (section for section in sections if section.startswith(f"{name}\n"))
    options = get_command(build_app(name)).commands[name].params
    flags = {flag for option in options for flag in option.opts if flag.startswith("--")}
    assert flags - set(re.findall(r"--[\w-]+", shared + section)) == set()


def test_each_public_name_exists_and_is_documented():
    documented = set(re.findall(r"\w+", text_of("docs/python.md")))
    assert {name for name in fd.__all__ if not hasattr(fd, name) or name not in documented} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}
