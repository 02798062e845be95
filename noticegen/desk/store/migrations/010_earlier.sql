-- Whether the notice went out before the desk, and was only registered on it.
ALTER TABLE notices ADD COLUMN is_earlier INTEGER NOT NULL DEFAULT 0;
