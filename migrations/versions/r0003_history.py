"""A list over time: its runs, its departed and forgotten records, and when decisions were made."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("decisions", sa.Column("time", sa.Text))
    op.add_column("decisions", sa.Column("note", sa.Text))
    op.create_table(
        "runs",
        sa.Column("collection", sa.Integer, primary_key=True),
        sa.Column("run", sa.Integer, primary_key=True),
        sa.Column("next_row", sa.Integer, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "departed",
        sa.Column("collection", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("origin", sa.Integer, nullable=False),
        sa.Column("source", sa.Integer, nullable=False),
        sa.Column("hashes", sa.LargeBinary, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "former_ids",
        sa.Column("collection", sa.Integer, primary_key=True),
        sa.Column("until", sa.Integer, primary_key=True),
        sa.Column("origin", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "forgotten",
        sa.Column("collection", sa.Integer, primary_key=True),
        sa.Column("digest", sa.LargeBinary, primary_key=True),
        sqlite_with_rowid=False,
    )
