-- The reviewed PDF with the desk's signature appended.
CREATE TABLE signatures (notice INTEGER NOT NULL, revision INTEGER NOT NULL, hash TEXT NOT NULL, PRIMARY KEY (notice, revision));
CREATE INDEX deliveries_by_message ON deliveries (message_id);
CREATE INDEX deliveries_bounced ON deliveries (changed_at) WHERE status = 'bounced';
