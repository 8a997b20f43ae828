"""The look of a collection's files, which is kept in its settings."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fuzzydedup.files import Table
from fuzzydedup.files.look import Look
from fuzzydedup.store.catalogue import CollectionInfo

if TYPE_CHECKING:
    from fuzzydedup.store.editor import Editor

_LOOK = "look"


def saved_look(info: CollectionInfo) -> Look:
    return Look.from_json(info.settings.get(_LOOK, {}))


def save_look(
    editor: "Editor", table: Table, places: Sequence[int | None], *, is_whole: bool
) -> None:
    """Note the look of a table that is being ingested.

    ``places`` has the table's column for each of the collection's. A table that ``is_whole``, as it
    will be all of the collection, replaces the saved look. Any other only adds to it.
    """
    info = editor.info
    pairs = zip(places, info.columns, strict=True)
    look = Look.of(table).renamed({table.columns[p]: name for p, name in pairs if p is not None})
    if not is_whole:
        look = saved_look(info).renamed({name: name for name in info.columns}).over(look)
    if look.to_json() != info.settings.get(_LOOK, {}):
        info.settings[_LOOK] = look.to_json()
        editor.save_info()
