-- Each notice's record, which is a stored file, and the days between which it affects contracts.
CREATE TABLE records (
    notice INTEGER PRIMARY KEY,
    hash TEXT,
    holds_from TEXT NOT NULL,
    last_expiry TEXT NOT NULL
);

-- The tables below are worked out from the records, and are no part of the audited record.

-- Every ticker and ISIN that a record has.
CREATE TABLE record_names (name TEXT NOT NULL, notice INTEGER NOT NULL, PRIMARY KEY (name, notice)) WITHOUT ROWID;
CREATE INDEX record_names_by_notice ON record_names (notice);

-- Contracts that an earlier release let a notice restate, although the notice `other` had already ended them.
CREATE TABLE broken_entries (notice INTEGER NOT NULL, contract TEXT NOT NULL, other INTEGER NOT NULL);

-- A copy of a venue's instrument list with these notices applied to it. Its rows are in instrument_rows.
CREATE TABLE checkpoints (venue TEXT PRIMARY KEY, header TEXT NOT NULL, day TEXT NOT NULL, unmoved TEXT NOT NULL);
CREATE TABLE checkpoint_notices (venue TEXT NOT NULL, notice INTEGER NOT NULL, PRIMARY KEY (venue, notice)) WITHOUT ROWID;

-- The archive's cached listings. archive_state has a hash of the source code that made them, and the log's length then.
CREATE TABLE archive_listings (notice INTEGER PRIMARY KEY, listing TEXT NOT NULL);
CREATE TABLE archive_state (code TEXT NOT NULL, entries INTEGER NOT NULL);
