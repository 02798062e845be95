ALTER TABLE users ADD COLUMN email TEXT;
-- The present holds of which drafters have been told by mail. This table is not part of the audited record.
CREATE TABLE reported_holds (notice INTEGER NOT NULL, hold TEXT NOT NULL, PRIMARY KEY (notice, hold));
