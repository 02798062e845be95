-- The market's files. They are no part of the audited record: a revision stores the rows that it used.
CREATE TABLE instrument_lists (venue TEXT PRIMARY KEY, header TEXT NOT NULL, loaded_at TEXT NOT NULL);
CREATE TABLE instrument_rows (
    venue TEXT NOT NULL,
    line INTEGER NOT NULL,
    ticker TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (venue, line)
) WITHOUT ROWID;
CREATE TABLE instrument_codes (
    venue TEXT NOT NULL,
    code TEXT NOT NULL,
    line INTEGER NOT NULL,
    PRIMARY KEY (venue, code, line)
) WITHOUT ROWID;
CREATE TABLE listed_underlyings (
    venue TEXT NOT NULL,
    code TEXT NOT NULL,
    details TEXT NOT NULL,
    PRIMARY KEY (venue, code)
);
CREATE TABLE messages (
    id INTEGER PRIMARY KEY,
    venue TEXT NOT NULL,
    isin TEXT NOT NULL,
    reference TEXT NOT NULL,
    terms TEXT NOT NULL,
    received_at TEXT NOT NULL,
    notice INTEGER
);
CREATE INDEX messages_by_isin ON messages (venue, isin);

-- A file that someone has uploaded, while they look at what it would change.
CREATE TABLE uploads (owner TEXT NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL, content BLOB NOT NULL, PRIMARY KEY (owner, kind));
ALTER TABLE drafts ADD COLUMN memory TEXT NOT NULL DEFAULT '{}';
CREATE TABLE submitted_drafts (draft INTEGER PRIMARY KEY, owner TEXT NOT NULL, notice INTEGER NOT NULL);
