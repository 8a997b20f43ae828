"""A collection described, for ``info`` and the service."""

from typing import Any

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
            "files": list(dict.fromkeys(s.path for s in snapshot.sources() if s.path)),
            "index_bytes": snapshot.shelf.size(),
        }
