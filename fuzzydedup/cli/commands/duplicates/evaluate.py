"""``fuzzydedup evaluate``."""

from typing import Annotated

import typer

from fuzzydedup.cli.options.output import Output


def evaluate(
    clusters: Annotated[str, typer.Argument(metavar="CLUSTERS", help="What dedup or link wrote.")],
    truth: Annotated[str, typer.Argument(metavar="TRUTH", help="A table of id and entity.")],
    *,
    id: Annotated[
        str | None,
        typer.Option("--id", metavar="COLUMN", help="The column of ids. Default: one called id."),
    ] = None,
    output: Output,
) -> None:
    """Score clusters against the truth: precision, recall and F1.

    Pairwise scores count every pair of rows once, so large clusters rule them. B-cubed scores count
    every row once.

    \b
    Example:
      fuzzydedup dedup customers.csv | fuzzydedup evaluate - customers_truth.csv
    """
    from fuzzydedup.api.duplicates.evaluate import evaluate_files

    output.check(clusters, truth)
    scores = {
        measure: {name: round(value, 4) for name, value in found._asdict().items()}
        for measure, found in evaluate_files(clusters, truth, id)._asdict().items()
    }
    if output.is_json:
        output.write_objects([scores])
    else:
        rows = ([measure, *(f"{v:.4f}" for v in row.values())] for measure, row in scores.items())
        output.write_rows(("measure", "precision", "recall", "f1"), rows)
