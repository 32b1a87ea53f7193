"""Format 1: series, profiles and chains, the tables of an unfinished build, and the views."""

from alembic import op

revision = "0001"
down_revision = None

_SCHEMA = """
CREATE TABLE series (
    "key" INTEGER NOT NULL PRIMARY KEY,
    links INTEGER NOT NULL,
    dof INTEGER NOT NULL,
    multiple_joints INTEGER NOT NULL,
    fractionated BOOLEAN NOT NULL,
    prefix TEXT NOT NULL,                   -- an id is this, then the rank
    chains INTEGER NOT NULL,
    inversions_by_add_links TEXT NOT NULL,  -- JSON: how many inversions need 0, 1, 2, ...
    unfinished TEXT                         -- NULL once whole, until then the method of the build
);

CREATE TABLE profile (
    series INTEGER NOT NULL REFERENCES series ("key"),
    first_rank INTEGER NOT NULL,            -- the first chain that has these properties
    chains INTEGER NOT NULL,
    assortment TEXT NOT NULL,               -- JSON: binary, ternary, ... links
    max_degree INTEGER NOT NULL,
    binary_paths TEXT NOT NULL,             -- JSON: paths of length 1, 2, ...
    mobility_type TEXT NOT NULL,
    planar BOOLEAN NOT NULL,
    add_links INTEGER NOT NULL,
    PRIMARY KEY (series, first_rank)
) WITHOUT ROWID;

CREATE TABLE chain_data (
    series INTEGER NOT NULL REFERENCES series ("key"),
    rank INTEGER NOT NULL,                  -- from 1, by descending maxcode
    maxcode TEXT NOT NULL,
    profile INTEGER NOT NULL,               -- profile.first_rank
    joints TEXT NOT NULL,                   -- JSON: the links of each joint
    automorphisms INTEGER NOT NULL,
    orbits TEXT NOT NULL,                   -- for each link its lowest equivalent, a for link 1
    add_links TEXT NOT NULL,                -- for each link a digit, or . if a lower link is equivalent
    add_links_grounded TEXT NOT NULL,       -- the same, with - for no grounded actuator set
    connectivity TEXT NOT NULL,             -- the upper triangle by rows, or empty for 1 dof
    PRIMARY KEY (series, rank)
) WITHOUT ROWID;

CREATE TABLE build_shard (
    series INTEGER NOT NULL REFERENCES series ("key"),
    number INTEGER NOT NULL,
    PRIMARY KEY (series, number)
) WITHOUT ROWID;

CREATE TABLE build_chunk (
    series INTEGER NOT NULL REFERENCES series ("key"),
    first_maxcode TEXT NOT NULL,
    lines TEXT NOT NULL,
    PRIMARY KEY (series, first_maxcode)
);

CREATE TABLE link_number (link INTEGER NOT NULL PRIMARY KEY);

WITH RECURSIVE counter (link) AS (SELECT 1 UNION ALL SELECT link + 1 FROM counter WHERE link < 26)
INSERT INTO link_number SELECT link FROM counter;

CREATE VIEW families AS
SELECT links, dof, multiple_joints, fractionated, chains,
    (SELECT sum(value) FROM json_each(inversions_by_add_links)) AS inversions
FROM series WHERE unfinished IS NULL;

CREATE VIEW chains AS
SELECT s.prefix || c.rank AS id, s.links, s.dof, s.multiple_joints, s.fractionated, c.rank,
    c.maxcode, p.assortment, p.max_degree, p.binary_paths, p.mobility_type, p.planar, c.automorphisms,
    length(replace(c.add_links, '.', '')) AS inversions, p.add_links, c.joints
FROM series s
CROSS JOIN chain_data c ON c.series = s."key"
CROSS JOIN profile p ON p.series = c.series AND p.first_rank = c.profile
WHERE s.unfinished IS NULL;

CREATE VIEW inversions AS
SELECT s.prefix || c.rank AS chain, s.links, s.dof, s.multiple_joints, s.fractionated, c.rank,
    n.link AS frame,
    CAST(substr(c.add_links, n.link, 1) AS INTEGER) AS add_links,
    CAST(nullif(substr(c.add_links_grounded, n.link, 1), '-') AS INTEGER) AS add_links_grounded
FROM series s
CROSS JOIN chain_data c ON c.series = s."key"
CROSS JOIN link_number n ON n.link <= s.links
WHERE s.unfinished IS NULL AND substr(c.add_links, n.link, 1) <> '.';

CREATE VIEW joints AS
SELECT s.prefix || c.rank AS chain, s.links, s.dof, s.multiple_joints, s.fractionated, c.rank,
    j."key" + 1 AS joint, l.value AS link
FROM series s
CROSS JOIN chain_data c ON c.series = s."key"
CROSS JOIN json_each(c.joints) j
CROSS JOIN json_each(j.value) l
WHERE s.unfinished IS NULL;

CREATE VIEW connectivity AS
SELECT s.prefix || c.rank AS chain, s.links, s.dof, s.multiple_joints, s.fractionated, c.rank,
    a.link AS link_a, b.link AS link_b,
    CASE WHEN s.dof = 1 THEN 1 ELSE CAST(
        substr(c.connectivity, (a.link - 1) * (2 * s.links - a.link) / 2 + b.link - a.link, 1) AS INTEGER
    ) END AS connectivity
FROM series s
CROSS JOIN chain_data c ON c.series = s."key"
CROSS JOIN link_number a ON a.link < s.links
CROSS JOIN link_number b ON b.link > a.link AND b.link <= s.links
WHERE s.unfinished IS NULL;

PRAGMA application_id = 1296253268
"""


def upgrade() -> None:
    # Plain SQL, because SQLite keeps its comments and shows them under .schema.
    for statement in _SCHEMA.split(";\n"):
        op.execute(statement.strip())
