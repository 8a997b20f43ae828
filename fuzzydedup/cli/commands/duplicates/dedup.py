"""``fuzzydedup dedup``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fuzzydedup.cli.commands.duplicates.dedup_spark import Engine, dedup_on_spark
from fuzzydedup.cli.options.dedup_settings import DedupSettings, assignments
from fuzzydedup.cli.options.input import Metric, MetricOption, Reading, Target
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.options.shape import Shape
from fuzzydedup.cli.terminal.console import progress_bar, tell
from fuzzydedup.errors import UsageError, listed

if TYPE_CHECKING:
    from fuzzydedup.api.results.clusters import Clusters
    from fuzzydedup.dedup.settings import Settings
    from fuzzydedup.store.collection import StoredCollection


def dedup(
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Files or databases' URLs, taken as one list; - is standard input. "
            "Default: the store.",
        ),
    ] = None,
    *,
    mapping: Annotated[
        list[str] | None,
        typer.Option(
            "--map", metavar="COLUMN=COLUMN", help="The first file's column, and another's."
        ),
    ] = None,
    max_edits: Annotated[
        int | None,
        typer.Option(
            metavar="K", min=0, help="Learn nothing: join rows whose --field is this close."
        ),
    ] = None,
    metric: MetricOption = Metric.osa,
    retrain: Annotated[
        bool, typer.Option("--retrain", help="Learn a collection's model again from all its rows.")
    ] = False,
    save: Annotated[
        bool, typer.Option("--save", help="Keep these options as the collection's defaults.")
    ] = False,
    reset: Annotated[
        bool, typer.Option("--reset", help="Do without the saved options; with --save, for good.")
    ] = False,
    settings: DedupSettings,
    shape: Shape,
    engine: Engine,
    output: Output,
    target: Target,
    reading: Reading,
) -> None:
    """Find the rows that are one person, company or thing.

    With no options it works out what the columns hold and learns from the rows themselves. On a
    collection, the clusters keep their ids from run to run.

    \b
    Examples:
      fuzzydedup dedup customers.csv
      fuzzydedup dedup customers.csv --merged -o cleaned.xlsx --dropped dropped.csv
      fuzzydedup dedup crm.csv newsletter.xlsx --survivor oldest --id-map ids.csv
      fuzzydedup dedup postgresql://db.example.org/shop --table vendors --together vat
      fuzzydedup dedup -c customers -o report.html
      fuzzydedup dedup --apart country --save --changes changes.csv
      fuzzydedup dedup names.txt --field name --max-edits 1 --pairs
      fuzzydedup dedup customers.parquet --engine spark -o clusters.parquet
    """
    from fuzzydedup.api.results.clusters import arrays_of, survivors_of
    from fuzzydedup.cli.views import clusters as view

    shape = shape.completed(settings.saved, is_saving=save)
    for_store = {"-c": target.collection, "--retrain": retrain, "--save": save, "--reset": reset}
    for_store |= {"--cluster": shape.cluster is not None, "--changes": shape.changes}
    if engine.is_spark:
        local = {"--max-edits": max_edits, **for_store, "--map": bool(mapping)}
        dedup_on_spark(files or [], engine.master, local, settings, shape, output, reading)
        return

    asked = settings.stated(
        max_edits=max_edits,
        metric=metric.value,
        keep=settings.saved.get("keep", {}) | assignments(shape.keep, "COLUMN=RULE"),
        survivor=shape.survivor,
    )
    paths = {"--dropped": shape.dropped, "--id-map": shape.id_map, "--changes": shape.changes}
    extras = {
        f: Output(output=path, raw=output.raw) for f, path in paths.items() if path is not None
    }
    said = list[tuple[str, str]]()

    def check(*inputs: str | Path | None) -> None:
        output.check(*inputs, settings.config, allow_report=shape.allows_report)
        _check_extras(extras, output)
        for extra in extras.values():
            extra.check(*inputs, settings.config)

    if files:
        if flags := [flag for flag, value in for_store.items() if value]:
            raise UsageError(
                f"These are for a store: {listed(flags)}. Leave them out, or ingest the file and "
                "leave out FILE."
            )
        check(*files, target.db, reading.rejects)
        pairs = settings.saved.get("map", {}) if files[1:] else {}
        pairs |= assignments(mapping, "COLUMN=COLUMN")
        clusters = _of_files(files, asked, settings.id_column, pairs, reading)
    else:
        from fuzzydedup.api.collection import stored
        from fuzzydedup.api.tables.saved_look import saved_look

        reading.refuse_without_file(id=settings.id, map=mapping or None)
        with target.open() as collection:
            check(*stored(collection).files())
            if shape.cluster is not None:
                if save:
                    raise UsageError("--cluster runs no dedup, so it does not go with --save.")
                found = collection.cluster(shape.cluster)
                look = saved_look(stored(collection).info())
                view.write_cluster(found, collection.columns, look, output, ids=shape.ids)
                if found.cluster_id != shape.cluster:
                    tell(f"Cluster {shape.cluster} was merged into cluster {found.cluster_id}.")
                return
            if max_edits is not None and shape.changes:
                raise UsageError("--max-edits saves no run, so it does not go with --changes.")
            clusters, said = _of_collection(
                stored(collection), asked, retrain=retrain, save=save, reset=reset
            )
            if changes := extras.get("--changes"):
                from fuzzydedup.cli.views.history import write_changes

                said += write_changes(stored(collection), clusters, shape.since, changes)
    limit = shape.limit or None
    survivors = survivors_of(clusters)  # refuses a wrong rule now
    if id_map := extras.get("--id-map"):  # before standard output, which may be closed early
        from fuzzydedup.cli.views.merged import write_id_map

        said += write_id_map(clusters, survivors, id_map)
    if output.report:
        from fuzzydedup.web.report import write_report

        write_report(clusters, output.report)
    elif shape.merged:
        from fuzzydedup.cli.views.merged import write_merged

        merged, table = clusters.merged(), arrays_of(clusters).table
        kinds = {use.column: use.kind for use in clusters.columns}
        said[:0] = write_merged(
            merged, table, limit, output, extras.get("--dropped"), kinds, ids=shape.ids
        )
    elif shape.pairs:
        view.write_pairs(clusters, limit, output)
    else:
        view.write_clusters(
            clusters,
            limit,
            output,
            singles=shape.everything,
            ids=shape.ids,
            workers=settings.workers,
        )
    view.summarise(clusters, output, [*said, *(("Note: ", note) for note in survivors.notes)])


def _check_extras(extras: dict[str, Output], output: Output) -> None:
    from fuzzydedup.files import refuse_overwrite
    from fuzzydedup.files.formats import WRITE_FORMATS, named_format

    formats, earlier = [known for known in WRITE_FORMATS if known != "vcf"], {"-o": output}
    for flag, extra in extras.items():
        if not extra.path or named_format(extra.path) not in formats:
            endings = listed(f".{known}" for known in formats)
            raise UsageError(f'{flag} "{extra.output}": name a file that ends in one of {endings}.')
        for other_flag, other in earlier.items():
            try:
                refuse_overwrite(extra.path, [other.path])
            except UsageError:
                raise UsageError(
                    f"{flag} and {other_flag} both name {extra.path}. Give each a file of its own."
                ) from None
        earlier[flag] = extra


def _of_files(
    files: list[str], asked: "Settings", id: str | None, mapping: dict[str, str], reading: Reading
) -> "Clusters":
    from fuzzydedup.api.dedup import dedup_tables
    from fuzzydedup.files import ReadOptions

    with progress_bar() as progress:
        return dedup_tables(files, asked, id, mapping, ReadOptions(**reading.keywords()), progress)


def _of_collection(
    collection: "StoredCollection", asked: "Settings", *, retrain: bool, save: bool, reset: bool
) -> tuple["Clusters", list[tuple[str, str]]]:
    """The clusters, and the summary's line on the saved options."""
    from fuzzydedup.api import saved_options
    from fuzzydedup.api.duplicates.dedup_collection import dedup_collection

    defaults = saved_options.no_settings if reset else saved_options.saved_settings
    with progress_bar() as progress:
        clusters = dedup_collection(
            collection, asked, progress, defaults=defaults, retrain=retrain, save_options=save
        )
    flags = saved_options.as_flags(collection.info().settings.get(saved_options.SAVED, {}))
    is_told = save or (flags and not reset)
    return clusters, [("Saved options: ", flags or "none")] if is_told else []
