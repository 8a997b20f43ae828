"""The public surface as sets of facts, each of which a later release must still bear out.

``python -m tests.released.surface FILE`` records them. Do that once for each release, on its
commit, and never make a recording again.
"""

import csv
import inspect
import io
import json
import sys
import tempfile
from contextlib import chdir
from enum import EnumType
from itertools import count
from pathlib import Path
from typing import get_args, get_type_hints

from typer.main import get_command
from typer.testing import CliRunner

import fuzzydedup as fd
from fuzzydedup.cli.app import build_app
from fuzzydedup.web.access import Access
from fuzzydedup.web.app import create_app

PEOPLE = Path(__file__).parent.parent / "store" / "fixtures" / "people.csv"

# Results that callers are given and never make, so their constructors are not public.
RESULTS = {"Candidate", "Candidates", "Clusters", "Collection", "Hit", "Hits", "Links"}
PROTOCOLS = {"__contains__", "__delitem__", "__enter__", "__getitem__", "__iter__", "__len__"}

TABLES = [
    "search okafor",
    "search okafor --facet city --explain",
    "search --queries queries.txt",
    "dedup",
    "dedup --all",
    "dedup --pairs",
    "dedup --merged",
    "dedup --cluster 1",
    "dedup people.csv",
    "dedup people.csv --field name --max-edits 1 --pairs",
    "link people.csv people.csv",
    "match email=jmueller@example.org",
    "explain 1 2",
    "evaluate clusters.csv truth.csv",
    "export",
    "export --ids",
    "info",
    "align kitten sitting",
    "align kitten sitting --scored",
]


def parameters():
    """Each way to name each command's options and arguments, with the option and its type."""
    for name, command in get_command(build_app()).commands.items():
        hints, places = get_type_hints(command.callback), count(1)
        for option in command.params:
            flags = option.opts + option.secondary_opts
            for flag in flags if flags[0].startswith("-") else [f"argument {next(places)}"]:
                yield f"{name} {flag}", option, hints[option.name]


def commands():
    for name, option, hint in parameters():
        yield f"{name} takes {'nothing' if hint is bool else 'a value'}"
        if option.multiple or option.nargs == -1:
            yield f"{name} may be repeated"
        if option.envvar:
            yield f"{name} reads ${option.envvar}"
        for kind in (hint, *get_args(hint)):
            if isinstance(kind, EnumType):
                yield from (f"{name} may be {choice.value}" for choice in kind)


def demands():
    """What a caller must give. Unlike the other facts, these may only become fewer."""
    yield from (f"{name} is needed" for name, option, _ in parameters() if option.required)
    for name, function in functions():
        for p in inspect.signature(function).parameters.values():
            if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
                yield f"{name} needs {p.name}"


def functions():
    yield "spark.dedup", fd.spark.dedup
    for name in fd.__all__:
        thing = getattr(fd, name)
        if inspect.isclass(thing):
            if name not in RESULTS and not issubclass(thing, fd.Error):
                yield name, thing
            for member, method in vars(thing).items():
                if inspect.isfunction(method) and not member.startswith("_"):
                    yield f"{name}.{member}", method
        elif callable(thing):
            yield name, thing


def python():
    for name in fd.__all__:
        thing = getattr(fd, name)
        yield name
        if inspect.isclass(thing):
            yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-1])
    for name, function in functions():
        for place, p in enumerate(inspect.signature(function).parameters.values()):
            if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
                yield f"{name} takes {p.kind.description} arguments"
            if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD):
                yield f"{name} takes {p.name} in place {place}"
            if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY):
                yield f"{name} takes {p.name} by name"
            if isinstance(p.default, str | int | float | tuple | None):
                yield f"{name} has {p.name}={p.default!r}"


def attributes():
    with fd.Store("fuzzydedup.db") as store:
        people = store["people"]
        clusters, hits = people.dedup(), people.search("okafor")
        links, candidates = fd.link(people, people), people.match(people["1"])
        explanation, script = people.explain("1", "2"), fd.edit_script("ab", "b")
        results = {
            "store": store,
            "collection": people,
            "changes": people.changes,
            "decision": people.decisions()[0],
            "clusters": clusters,
            "column": clusters.columns[0],
            "cluster": clusters[0],
            "member": clusters[0].members[0],
            "pair": next(clusters.pairs()),
            "entity": next(clusters.merged()),
            "hits": hits,
            "hit": hits[0],
            "links": links,
            "link": links[0],
            "candidates": candidates,
            "candidate": candidates[0],
            "explanation": explanation,
            "evidence": explanation.evidence[0],
            "script": script,
            "edit": script[0],
            "match": next(iter(fd.find("a", "cat"))),
            "alignment": fd.align("ab", "b"),
            "costs": fd.Costs(),
        }
    for name, result in results.items():
        yield from (f"{name}.{a}" for a in dir(result) if a in PROTOCOLS or a[0] != "_")


def routes():
    app = create_app(Path("fuzzydedup.db"), Access())
    app.state.service.live.close()
    schema = app.openapi()

    def fields(shape, path=""):
        if "$ref" in shape:
            shape = schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]]
        yield from (f"{path}={value}" for value in shape.get("enum", ()))
        for option in shape.get("anyOf", ()):
            yield from fields(option, path)
        if "items" in shape:
            yield from fields(shape["items"], f"{path}[]")
        for name, inner in shape.get("properties", {}).items():
            yield f"{path}.{name}"
            yield from fields(inner, f"{path}.{name}")

    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            for parameter in operation.get("parameters", ()):
                yield f"{route} takes {parameter['name']}"
                yield from fields(parameter["schema"], f"{route} takes {parameter['name']}")
            bodies = {"body": operation.get("requestBody", {}), **operation["responses"]}
            for role, body in bodies.items():
                yield f"{route} {role}"
                for kind, content in body.get("content", {}).items():
                    yield f"{route} {role} {kind}"
                    yield from fields(content.get("schema", {}), f"{route} {role} ")


def run(line):
    words = line.split()
    return CliRunner().invoke(build_app(words[0]), words, catch_exceptions=False)


def headers():
    """Whole, since a program may read a CSV by position."""
    for line in [*(f"{table} --format csv" for table in TABLES), "review --export -"]:
        if (result := run(line)).exit_code == 0:
            yield f"{line}: {','.join(next(csv.reader(io.StringIO(result.stdout))))}"


def keys():
    def paths(value, path):
        if isinstance(value, dict):
            for key, inner in value.items():
                yield from paths(inner, f"{path}.{key}")
        elif isinstance(value, list):
            for inner in value:
                yield from paths(inner, f"{path}[]")
        yield path

    for line in (f"{table} --format {kind}" for table in TABLES for kind in ("json", "jsonl")):
        if (result := run(line)).exit_code == 0:
            for text in result.stdout.splitlines() if line.endswith("l") else [result.stdout]:
                yield from paths(json.loads(text), f"{line}: ")


def describe():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("people.csv").write_bytes(PEOPLE.read_bytes())
        Path("queries.txt").write_text("okafor\n")
        Path("truth.csv").write_text("id,entity\n1,a\n2,a\n3,b\n4,b\n5,c\n6,d\n")
        with fd.Store("fuzzydedup.db") as store:
            store.ingest("people.csv").decide("5", "6", same=False)
        run("dedup -o clusters.csv")
        parts = commands, demands, python, attributes, routes, headers, keys
        return {part.__name__: sorted(set(part())) for part in parts}


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(json.dumps(describe(), indent=0) + "\n")
