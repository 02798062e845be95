"""These are the queries of the log that the dossier and the report need."""

import json
from collections.abc import Collection

from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import LogEntry


def entries_about(desk: Desk, notice_ids: Collection[int], message_ids: Collection[int]) -> list[LogEntry]:
    """Return every entry that is about one of these notices, or that loads or dismisses one of these messages."""
    ids = """
    SELECT id FROM log WHERE notice IN (SELECT value FROM json_each(?1))
    UNION SELECT id FROM log WHERE ?2 != '[]' AND notice IS NULL AND CASE action
        WHEN 'dismiss' THEN json_extract(details, '$.message') IN (SELECT value FROM json_each(?2))
        WHEN 'announcements' THEN EXISTS (
            SELECT 1 FROM json_each(details, '$.messages') WHERE value IN (SELECT value FROM json_each(?2))
        ) END
    """
    values = (json.dumps(list(notice_ids)), json.dumps(list(message_ids)))
    return list(log.entries(desk, f"id IN ({ids}) ORDER BY id", *values))


def first_deliveries(desk: Desk) -> list[tuple[int, str]]:
    """Return the id of each notice that has reached an address, with the time at which it first did, oldest first."""
    sql = """
    SELECT notice, at FROM log WHERE id IN (
        SELECT (
            SELECT id FROM log WHERE notice = notices.id AND action IN ('delivery', 'confirm')
            AND json_extract(details, '$.status') = 'sent' ORDER BY id LIMIT 1
        ) FROM notices
    ) ORDER BY id
    """
    return [(notice_id, at) for notice_id, at in desk.rows(sql)]
