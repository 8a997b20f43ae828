"""``fuzzydedup info``."""

from typing import Any

from fuzzydedup.cli.options.input import Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import printable
from fuzzydedup.errors import counted


def info(*, target: Target, output: Output) -> None:
    """Show a store's collections, their columns and their files.

    \b
    Example:
      fuzzydedup info --db shop.db
    """
    from fuzzydedup.api.collection import stored
    from fuzzydedup.api.records.summary import summarise

    output.check(target.db)
    with target.store() as store:
        names = [target.collection] if target.collection else list(store)
        summaries = [summarise(stored(store[name])) for name in names]
    if output.is_json:
        output.write_objects(summaries)
    elif output.kind == "table":
        print(
            f"{printable(str(target.db))}: {_size(target.db.stat().st_size)}, "
            f"{counted(len(summaries), 'collection')}"
        )
        for summary in summaries:
            _print(summary)
    else:
        columns = [
            "collection",
            "records",
            "id_column",
            "columns",
            "fields",
            "files",
            "index_bytes",
        ]
        output.write_rows(columns, ([_flat(s[column]) for column in columns] for s in summaries))


def _print(summary: dict[str, Any]) -> None:
    from rich.table import Table

    from fuzzydedup.api.saved_options import as_flags
    from fuzzydedup.cli.terminal.console import console

    facts = {
        "Records": f"{summary['records']:,}",
        "Ids": f"from the column {summary['id_column']}" if summary["id_column"] else "assigned",
        "Columns": _flat(summary["columns"]),
        "Searchable": _flat(summary["fields"]),
        "Files": _flat(summary["files"]) or "none",
        "Saved options": as_flags(summary.get("options", {})) or "none",
        "Index": _size(summary["index_bytes"]),
    }
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim")
    for label, fact in facts.items():
        grid.add_row(f"  {label}", printable(fact))
    console().print(f"\n{printable(summary['collection'])}", style="bold")
    console().print(grid)


def _flat(value: Any) -> Any:
    return ", ".join(value) if isinstance(value, list) else value


def _size(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"
