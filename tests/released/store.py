"""A store that has been lived in, and all that its owner can read from it.

``python -m tests.released.store FOLDER`` writes both. Do that once for each release, on its commit.
"""

import gzip
import json
import sys
import tempfile
from pathlib import Path

import fuzzydedup as fd
from sample_data import CUSTOMER_COLUMNS, make_customers

PRODUCTS = [
    {"name": "Walnut Couch, 3 seats", "price": "499.00", "note": ""},
    {"name": "Crème Brûlée Torch", "price": "1,50", "note": "=1+1"},
    {"name": "无线耳机 WH-1000XM4", "price": "00601", "note": 'two\nlines, "quoted"'},
    {"name": "USB Memory Stick", "price": "", "note": "gone soon"},
]


def live_in(store):
    rows, _ = make_customers(260, seed=8)
    records = [dict(zip(CUSTOMER_COLUMNS, row, strict=True)) for row in rows]
    customers = store.ingest(records[:240], collection="customers")
    clusters = customers.dedup()
    singles = [cluster.members[0].id for cluster in clusters.all() if cluster.size == 1]
    customers.decide(*singles[:2], same=True)
    customers.decide(*(member.id for member in clusters[0].members[:2]), same=False)
    customers.add(records[240:])
    customers.add([customers[singles[2]] | {"city": "Yarrowby"}], update=True)
    customers.delete(singles[3])
    customers.dedup()

    products = store.ingest(PRODUCTS, collection="products", fields=["name"])
    products.delete("4")
    products.synonyms = [["sofa", "couch"], ["blow torch", "torch"]]


def contents(store):
    def cluster(collection, id):
        try:
            found = collection.cluster(id)
        except fd.NotFoundError:
            return None
        return [found.cluster_id, *(member.id for member in found.members)]

    return {
        collection.name: {
            "columns": collection.columns,
            "fields": collection.fields,
            "records": [[id, *record.values()] for id, record in collection.items()],
            "synonyms": collection.synonyms,
            "decisions": list(map(list, collection.decisions())),
            "clusters": [cluster(collection, id) for id in range(1, len(collection) + 1)],
        }
        for collection in map(store.collection, store)
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        path, folder = Path(scratch, "shop.db"), Path(sys.argv[1])
        with fd.Store(path) as store:
            live_in(store)
            text = json.dumps(contents(store))
        (folder / "store.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
        (folder / "store.sqlite.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
