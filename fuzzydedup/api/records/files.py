"""The files that a collection's records came from, by the names that users know them by."""

from collections import Counter
from pathlib import Path, PurePosixPath

from fuzzydedup.api.records.departures import depart
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.errors import Message, UsageError, listed
from fuzzydedup.files.formats import is_url
from fuzzydedup.names import unknown
from fuzzydedup.store.snapshot import Snapshot, Source

TAKEN_OUT = ""
"""The digest of a file that was taken out. Its next version can still bring its records back."""

_UPLOAD = "upload://"


def file_names(snapshot: Snapshot) -> dict[Source, str]:
    """The name of each file that was not taken out: its path from the store's folder.

    Sheets of one file and logins to one database have theirs after a #. A table that came on
    standard input or from memory has a number.
    """
    sources = [s for s in snapshot.sources() if s.digest != TAKEN_OUT and (s.path or s.digest)]
    places = Counter(path for path, _ in {(source.path, source.section) for source in sources})

    def name(source: Source) -> str:
        if source.path is None:
            return f"unnamed-{source.key}"
        is_one_of_several = places[source.path] > 1 and source.section
        return source.path + f"#{source.section}" * bool(is_one_of_several)

    return {source: name(source) for source in sources}


def files_of(snapshot: Snapshot, numbers: list[int]) -> list[str | None]:
    """The name of the file of each of some records, given by their rows."""
    names = {source.key: name for source, name in file_names(snapshot).items()}
    return list(map(names.get, snapshot.sources_by_row(numbers)))


def short_name(name: str) -> str:
    """A file's name without its folder, or a table's without its server."""
    return name.partition("#")[2] if _is_database(name) else PurePosixPath(name).name


def _is_database(name: str) -> bool:
    return is_url(name) and not name.startswith(_UPLOAD)


def find_file(snapshot: Snapshot, asked: str, folder: Path) -> list[Source]:
    """The sources of a file, given by its name, its path or its URL. It need not exist."""
    names = file_names(snapshot)
    if _is_database(asked) and asked not in names.values():
        from fuzzydedup.files.database_address import Address

        address = Address(asked)
        asked = address.label + f"#{address.table}" * bool(address.table)
        tables = [s for s in names if s.path == asked or str(s.path).startswith(f"{asked}#")]
        ways = [[s for s in tables if s.section in (address.login, None)]]
    else:
        here = Path(asked).resolve()
        ways = [
            [s for s in names if s.path and (folder / s.path).resolve() == here],
            [s for s, name in names.items() if name == asked],
            [s for s, name in names.items() if short_name(name) == asked],
        ]
    for sources in filter(None, ways):
        if len(meant := sorted({names[source] for source in sources})) > 1:
            doubt = f'Several files are called "{asked}".'
            raise UsageError(Message(doubt, f"Name one of {listed(meant)}."))
        return sources
    raise unknown("file", asked, list(dict.fromkeys(map(short_name, names.values()))))


def take_out(records: IndexedEditor, source: Source) -> int:
    """Remove a file's records, but for those that another file holds too, and count them."""
    editor = records.editor
    editor.take_copies(source)
    gone = [row for row in sorted(editor.rows_from(source)) if not editor.hand_over(row)]
    depart(records, gone)
    editor.save_source(source._replace(digest=TAKEN_OUT))
    return len(gone)
