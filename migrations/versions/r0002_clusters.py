"""Saved clusters, retired cluster ids and review decisions."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "clusterings",
        sa.Column("collection", sa.Integer, primary_key=True),
        sa.Column("run", sa.Integer, nullable=False),
        sa.Column("next_cluster_id", sa.Integer, nullable=False),
        sa.Column("details", sa.JSON, nullable=False),
    )
    op.create_table(
        "retired_clusters",
        sa.Column("collection", sa.Integer, primary_key=True),
        sa.Column("cluster_id", sa.Integer, primary_key=True),
        sa.Column("successor", sa.Integer),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "decisions",
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("collection", sa.Integer, nullable=False),
        sa.Column("left_id", sa.Text, nullable=False),
        sa.Column("right_id", sa.Text, nullable=False),
        sa.Column("same", sa.Boolean, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "decisions_by_pair", "decisions", ["collection", "left_id", "right_id"], unique=True
    )
