"""Reading the log's entries in full, for the dossier and the report."""

import json
from collections.abc import Collection

from noticegen.desk.store.database import Desk
from noticegen.desk.store.replay import Entry


def entries_about(desk: Desk, notice_ids: Collection[int], message_ids: Collection[int] = ()) -> dict[int, Entry]:
    """Return every entry about these notices, or that loads or dismisses one of these messages, by its id."""
    sql = """
    SELECT id, at, actor, action, notice, details FROM log WHERE notice IN (SELECT value FROM json_each(?1))
    UNION SELECT id, at, actor, action, notice, details FROM log WHERE ?2 != '[]' AND notice IS NULL AND CASE action
        WHEN 'dismiss' THEN json_extract(details, '$.message') IN (SELECT value FROM json_each(?2))
        WHEN 'announcements' THEN EXISTS (
            SELECT 1 FROM json_each(details, '$.messages') WHERE value IN (SELECT value FROM json_each(?2))
        ) END
    ORDER BY id
    """
    rows = desk.rows(sql, json.dumps(list(notice_ids)), json.dumps(list(message_ids)))
    return {key: Entry(at, actor, action, notice, json.loads(text)) for key, at, actor, action, notice, text in rows}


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
