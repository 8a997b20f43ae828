"""A command loads only what it uses, and reads a plain call as Typer would."""

import subprocess
import sys

import pytest
from typer.core import TyperCommand
from typer.main import get_command

from fuzzydedup.cli.app import COMMANDS, build_app
from fuzzydedup.cli.terminal.plain_values import plain_values

LIST_MODULES = """
import atexit, sys
from fuzzydedup.cli.app import main
atexit.register(lambda: print("\\n".join(["loaded", *sys.modules]), file=sys.stderr))
main()
"""
VALUES = ["3", "0", "-1", "007", "1.5", "x", "", "a b", "é", "csv", "osa", "words", "a/b.csv", "٣"]


def loaded_by(*arguments):
    command = [sys.executable, "-c", LIST_MODULES, *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(run.stderr.partition("loaded\n")[2].split())


def test_a_search_loads_nothing_that_writes_or_dedups(cli, samples):
    cli("ingest", samples / "products.csv")
    loaded = loaded_by("search", "memory stik", "--limit", 3, "--format", "table")
    assert "fuzzydedup.search.hits" in loaded
    assert not loaded & {"sqlalchemy", "alembic", "pydantic", "fuzzydedup.dedup.pipeline"}


def test_a_dedup_of_a_file_loads_no_store_and_no_merging(folder, samples):
    loaded = loaded_by("dedup", samples / "customers.csv", "-o", "clusters.csv")
    assert "fuzzydedup.dedup.pipeline" in loaded
    assert not loaded & {"sqlalchemy", "pydantic", "fuzzydedup.store", "fuzzydedup.dedup.merge"}


@pytest.mark.parametrize("name", COMMANDS)
def test_plain_values_are_those_that_typer_gives(folder, name):
    command = get_command(build_app(name)).commands[name]
    needed = ["a" for p in command.params if p.param_type_name == "argument" and p.required]
    needed += [
        w for p in command.params if p.required and p.opts[0][0] == "-" for w in (p.opts[0], "a")
    ]
    calls = [needed]
    for option in (p for p in command.params if p.param_type_name == "option"):
        for flag in (*option.opts, *option.secondary_opts):
            tails = [[]] if option.is_flag else [[v] for v in VALUES] + [["1", flag, "2"]]
            calls += ([*needed, flag, *tail] for tail in tails)

    def as_typer(words):
        context = command.context_class(command)
        TyperCommand.parse_args(command, context, list(words))
        return context.params

    def comparable(values):
        texts = {k: list(v) if isinstance(v, tuple | list) else v for k, v in values.items()}
        return {k: None if v in (None, []) else str(v) for k, v in texts.items()}

    read = [
        (words, plain_values(command, command.context_class(command), words)) for words in calls
    ]
    taken = [(words, values) for words, values in read if values is not None]
    is_on_click = any(base.__module__ == "click.core" for base in TyperCommand.__mro__)
    assert taken or is_on_click  # which marks a missing argument its own way, and needs no sparing
    for words, values in taken:
        assert comparable(values) == comparable(as_typer(words)), words
