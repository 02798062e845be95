-- A message's links and its time of preparation, as JSON. They decide which message about an event is the latest.
ALTER TABLE messages ADD COLUMN header TEXT;

-- Messages by which the sender took an announcement back were stored as not read. They now hold as withdrawals do.
UPDATE messages SET withdraws = 1, problem = NULL WHERE problem LIKE 'CANC voids %' OR problem LIKE 'PROC voids %';
DROP INDEX messages_withdrawing;

-- A message without an ISIN is joined to its share by the sender's reference.
CREATE INDEX messages_by_reference ON messages (venue, reference);
CREATE INDEX messages_by_notice ON messages (notice) WHERE notice NOT NULL;
