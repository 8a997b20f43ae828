"""A collection described, for ``info`` and the service."""

from typing import Any

from fuzzydedup.api.records.files import file_names
from fuzzydedup.api.saved_options import SAVED
from fuzzydedup.store.collection import StoredCollection


def summarise(collection: StoredCollection) -> dict[str, Any]:
    with collection.reading() as snapshot:
        info = snapshot.info
        return {
            "collection": info.name,
            "records": info.size,
            "id_column": info.id_column,
            "columns": info.columns,
            "fields": info.fields,
            "files": list(dict.fromkeys(n for s, n in file_names(snapshot).items() if s.path)),
            "index_bytes": snapshot.shelf.size(),
            **({"options": info.settings[SAVED]} if SAVED in info.settings else {}),
        }
