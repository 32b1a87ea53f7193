"""The tables as the code uses them. `migrations/` creates them; docs/reference/schema.md explains them."""

from sqlalchemy import Boolean, Column, ForeignKey, Integer, MetaData, Table, Text

# The newest migration. Knowing it here spares every command the import of Alembic.
REVISION = "0001"
APPLICATION_ID = int.from_bytes(b"MCAT")

metadata = MetaData()


def _series_key() -> Column[int]:
    return Column("series", Integer, ForeignKey("series.key"), primary_key=True)


series_table = Table(
    "series",
    metadata,
    Column("key", Integer, primary_key=True),
    Column("links", Integer, nullable=False),
    Column("dof", Integer, nullable=False),
    Column("multiple_joints", Integer, nullable=False),
    Column("fractionated", Boolean, nullable=False),
    Column("prefix", Text, nullable=False),
    Column("chains", Integer, nullable=False),
    Column("inversions_by_add_links", Text, nullable=False),
    Column("unfinished", Text),
)

profiles = Table(
    "profile",
    metadata,
    _series_key(),
    Column("first_rank", Integer, primary_key=True),
    Column("chains", Integer, nullable=False),
    Column("assortment", Text, nullable=False),
    Column("max_degree", Integer, nullable=False),
    Column("binary_paths", Text, nullable=False),
    Column("mobility_type", Text, nullable=False),
    Column("planar", Boolean, nullable=False),
    Column("add_links", Integer, nullable=False),
)

chain_data = Table(
    "chain_data",
    metadata,
    _series_key(),
    Column("rank", Integer, primary_key=True),
    Column("maxcode", Text, nullable=False),
    Column("profile", Integer, nullable=False),
    Column("joints", Text, nullable=False),
    Column("automorphisms", Integer, nullable=False),
    Column("orbits", Text, nullable=False),
    Column("add_links", Text, nullable=False),
    Column("add_links_grounded", Text, nullable=False),
    Column("connectivity", Text, nullable=False),
)

finished_shards = Table("build_shard", metadata, _series_key(), Column("number", Integer, primary_key=True))

chunks = Table(
    "build_chunk",
    metadata,
    _series_key(),
    Column("first_maxcode", Text, primary_key=True),
    Column("lines", Text, nullable=False),
)
