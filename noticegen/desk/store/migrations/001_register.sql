-- The log is the record. Every table after `blobs` is what its entries add up to: see replay.py.
CREATE TABLE log (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    at TEXT NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    notice INTEGER,
    details TEXT NOT NULL,
    hash TEXT NOT NULL
);
CREATE INDEX log_by_notice ON log (notice);

CREATE TABLE passwords (name TEXT PRIMARY KEY, hash TEXT NOT NULL);
CREATE TABLE blobs (hash TEXT PRIMARY KEY, content BLOB NOT NULL);

CREATE TABLE users (
    name TEXT PRIMARY KEY,
    roles TEXT NOT NULL,
    disabled INTEGER NOT NULL DEFAULT 0,
    password_mark TEXT NOT NULL
);
CREATE TABLE members (position INTEGER PRIMARY KEY, firm TEXT NOT NULL, email TEXT NOT NULL, venues TEXT NOT NULL);
CREATE TABLE venues (id TEXT PRIMARY KEY, name TEXT NOT NULL, file TEXT NOT NULL, files TEXT NOT NULL);

-- Each notice as its latest revision has it.
CREATE TABLE notices (
    id INTEGER PRIMARY KEY,
    state TEXT NOT NULL,
    revision INTEGER NOT NULL,
    venue TEXT NOT NULL,
    number TEXT NOT NULL,
    company TEXT NOT NULL,
    title TEXT NOT NULL,
    stage TEXT NOT NULL,
    ex_date TEXT,
    specimen INTEGER NOT NULL,
    corrects INTEGER,
    search TEXT NOT NULL,
    changed_at TEXT NOT NULL
);
CREATE INDEX notices_by_state ON notices (state, ex_date);
CREATE INDEX notices_by_change ON notices (state, changed_at);
CREATE INDEX notices_due ON notices (ex_date) WHERE state != 'sent';
CREATE INDEX notices_by_corrected ON notices (corrects);

CREATE TABLE revisions (
    notice INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    drafter TEXT NOT NULL,
    submitted_at TEXT NOT NULL,
    hash TEXT NOT NULL,
    event_file TEXT NOT NULL,
    source TEXT NOT NULL,
    files TEXT NOT NULL,
    accepted TEXT NOT NULL,
    verdict TEXT,
    reviewer TEXT,
    reviewed_at TEXT,
    reason TEXT,
    PRIMARY KEY (notice, revision)
);
CREATE INDEX revisions_by_source ON revisions (source);

-- A number stays with its notice, even after a revision gives that notice another.
CREATE TABLE numbers (venue TEXT NOT NULL, key TEXT NOT NULL, notice INTEGER NOT NULL, PRIMARY KEY (venue, key));
CREATE TABLE underlyings (notice INTEGER NOT NULL, code TEXT NOT NULL, PRIMARY KEY (notice, code));
CREATE INDEX underlyings_by_code ON underlyings (code);
CREATE TABLE new_isins (notice INTEGER NOT NULL, isin TEXT NOT NULL, series TEXT NOT NULL, PRIMARY KEY (notice, isin));
CREATE INDEX new_isins_by_isin ON new_isins (isin);

CREATE TABLE deliveries (
    notice INTEGER NOT NULL,
    email TEXT NOT NULL COLLATE NOCASE,
    firm TEXT NOT NULL,
    message_id TEXT NOT NULL,
    status TEXT NOT NULL,
    detail TEXT NOT NULL,
    changed_at TEXT NOT NULL,
    PRIMARY KEY (notice, email)
);
CREATE INDEX deliveries_open ON deliveries (notice) WHERE status != 'sent';
