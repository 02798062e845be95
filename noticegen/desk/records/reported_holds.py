"""This module remembers which holds the drafters have been told of by mail, so that they hear of each only once."""

from noticegen.desk.store.database import Desk


def replace(desk: Desk, present: set[tuple[int, str]]) -> set[tuple[int, str]]:
    """Store the holds, each as a notice's id and a cause, and return those that are new. Lifted ones are forgotten."""
    known = {(notice, cause) for notice, cause in desk.rows("SELECT notice, hold FROM reported_holds")}
    for notice, cause in known - present:
        desk.run("DELETE FROM reported_holds WHERE notice = ? AND hold = ?", notice, cause)
    for notice, cause in present - known:
        desk.run("INSERT INTO reported_holds VALUES (?, ?)", notice, cause)
    return present - known
