-- What ties notices into corporate actions. Opening the desk fills these for the notices that it already has.
DROP TABLE underlyings;
CREATE TABLE subjects (
    notice INTEGER PRIMARY KEY,
    -- The notice that was declared to be about another action, where this is that one or descends from it.
    apart INTEGER,
    subjects TEXT NOT NULL
);
CREATE TABLE subject_codes (
    venue TEXT NOT NULL,
    ex_date TEXT NOT NULL,
    code TEXT NOT NULL,
    notice INTEGER NOT NULL,
    PRIMARY KEY (venue, ex_date, code, notice)
);
CREATE INDEX subject_codes_by_notice ON subject_codes (notice);
-- By number, since the earlier notice may come to the desk later.
CREATE TABLE follows (notice INTEGER NOT NULL, venue TEXT NOT NULL, key TEXT NOT NULL, PRIMARY KEY (notice, key));
CREATE INDEX follows_by_number ON follows (venue, key);
CREATE INDEX numbers_by_notice ON numbers (notice);

-- The stage of the notice that this one promises, or nothing. The words to search by have a table of their own.
ALTER TABLE notices RENAME COLUMN search TO promises;
UPDATE notices SET promises = '';
DROP INDEX notices_due;
CREATE INDEX notices_promising ON notices (ex_date, changed_at) WHERE promises != '';

-- An aid to finding notices, and no part of the audited record.
CREATE VIRTUAL TABLE words USING fts5 (text, detail = none);
