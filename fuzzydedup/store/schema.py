"""The tables as the newest revision in ``migrations/`` leaves them."""

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()

collections = Table(
    "collections",
    metadata,
    Column("key", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("columns", JSON, nullable=False),
    Column("fields", JSON, nullable=False),
    Column("id_column", Text),
    Column("size", Integer, nullable=False),
    Column("next_row", Integer, nullable=False),
    Column("next_id", Integer, nullable=False),
    Column("generation", Integer, nullable=False),
    Column("settings", JSON, nullable=False),
    Index("collections_by_name", "name", unique=True),
    sqlite_autoincrement=True,  # caches go by key, so a deleted collection's must not come back
)

# The files that a collection's records came from. `path` is relative to the store's folder, and
# `section` is the sheet or table in it, or a hash of a database's login. `digest` is of its last
# version; it is null where no version will follow, and empty for a file that was taken out.
sources = Table(
    "sources",
    metadata,
    Column("key", Integer, primary_key=True),
    Column("collection", Integer, nullable=False),
    Column("path", JSON(none_as_null=True)),
    Column("section", JSON(none_as_null=True)),
    Column("digest", Text),
    sqlite_autoincrement=True,
)

# `row` is the number by which indexes know a record. It is never reused, and an update takes a
# new one; `origin`, the record's first row number, stays. `position` orders an export.
records = Table(
    "records",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("row", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("origin", Integer, nullable=False),
    Column("source", Integer, nullable=False),
    Column("position", Integer, nullable=False),
    Column("cells", Text, nullable=False),
    Index("records_by_id", "collection", "id", unique=True),
    Index("records_by_source", "collection", "source"),
    sqlite_with_rowid=False,
)

# Other files than its source that hold the very same record. It stays until all have dropped it.
copies = Table(
    "copies",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("row", Integer, primary_key=True),
    Column("source", Integer, primary_key=True),
    sqlite_with_rowid=False,
)

# Indexes and other packed arrays. Kernels trust what they are given, hence the checksum.
blobs = Table(
    "blobs",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("checksum", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# The last dedup of a collection. The arrays that give each record's cluster are blobs.
clusterings = Table(
    "clusterings",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("run", Integer, nullable=False),
    Column("next_cluster_id", Integer, nullable=False),
    Column("details", JSON, nullable=False),
)

# Cluster ids that are out of use. One whose records were all deleted has no successor.
retired_clusters = Table(
    "retired_clusters",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("cluster_id", Integer, primary_key=True),
    Column("successor", Integer),
    sqlite_with_rowid=False,
)

# What a person said of two records. They go by id, so that they outlast updates.
decisions = Table(
    "decisions",
    metadata,
    Column("key", Integer, primary_key=True),
    Column("collection", Integer, nullable=False),
    Column("left_id", Text, nullable=False),
    Column("right_id", Text, nullable=False),
    Column("same", Boolean, nullable=False),
    Column("time", Text),
    Column("note", Text),
    Index("decisions_by_pair", "collection", "left_id", "right_id", unique=True),
    sqlite_autoincrement=True,
)

# Each saved dedup. What it changed is in blobs.
runs = Table(
    "runs",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("run", Integer, primary_key=True),
    Column("next_row", Integer, nullable=False),
    sqlite_with_rowid=False,
)

# Records that were removed, with a keyed hash of each cell to know them by if they return.
departed = Table(
    "departed",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("id", Text, primary_key=True),
    Column("origin", Integer, nullable=False),
    Column("source", Integer, nullable=False),
    Column("hashes", LargeBinary, nullable=False),
    sqlite_with_rowid=False,
)

# The id that a record had until it left or got another, when `next_row` was at `until`.
former_ids = Table(
    "former_ids",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("until", Integer, primary_key=True),
    Column("origin", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    sqlite_with_rowid=False,
)

# Keyed hashes of what identified forgotten people. They name no record and no column.
forgotten = Table(
    "forgotten",
    metadata,
    Column("collection", Integer, primary_key=True),
    Column("digest", LargeBinary, primary_key=True),
    sqlite_with_rowid=False,
)
