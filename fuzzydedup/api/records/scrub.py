"""Wiping the bytes of erased records from a store's files, also after a crash."""

from fuzzydedup.store import catalogue
from fuzzydedup.store.database import Database
from fuzzydedup.store.editor import Editor

UNSCRUBBED = "unscrubbed"
"""The setting that says that the store's files may still hold bytes of a forgotten person."""


def unscrubbed(database: Database) -> dict[str, int]:
    """The collections that wait for a scrub, each with its count of erasures."""
    with database.reading() as connection:
        infos = [catalogue.load(connection, name) for name in catalogue.names(connection)]
    return {info.name: info.erasures for info in infos if UNSCRUBBED in info.settings}


def scrub(database: Database) -> None:
    """Rewrite the files if any collection waits for that, and note that it is done."""
    if not (waiting := unscrubbed(database)):
        return
    database.vacuum()
    with database.writing("forget") as connection:
        for editor in (Editor(connection, name) for name in catalogue.names(connection)):
            if waiting.get(editor.info.name) == editor.info.erasures:
                editor.info.settings.pop(UNSCRUBBED, None)
                editor.save_info()
