-- What only the browser needs. None of it is part of the audited record.
CREATE TABLE logins (token_hash TEXT PRIMARY KEY, name TEXT NOT NULL, expires INTEGER NOT NULL);
CREATE TABLE failed_logins (subject TEXT NOT NULL, at INTEGER NOT NULL);
CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL);

CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    owner TEXT NOT NULL,
    revises INTEGER,
    revises_revision INTEGER,
    keys TEXT NOT NULL,
    changed_at TEXT NOT NULL
);
CREATE TABLE draft_files (
    draft INTEGER NOT NULL,
    name TEXT NOT NULL,
    inherited INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (draft, name)
);
