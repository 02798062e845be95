-- A notice's own date. Opening the desk indexes the notices that it already has again, which fills it in.
ALTER TABLE notices ADD COLUMN date TEXT;

-- What a list shows: the notices up to a stated day or, without one, up to the log entry of its loading.
ALTER TABLE instrument_lists ADD COLUMN as_of TEXT;
ALTER TABLE instrument_lists ADD COLUMN entry INTEGER;
UPDATE instrument_lists SET entry = (
    SELECT max(id) FROM log WHERE action = 'instruments' AND json_extract(details, '$.venue') = venue
);
