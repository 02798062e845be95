"""The present holds of which drafters have been told by mail, so that they are told of each only once."""

from noticegen.desk.store.database import Desk


def replace(desk: Desk, present: set[tuple[int, str]]) -> set[tuple[int, str]]:
    """Store the holds, each as a notice's id and a cause, and return those that are new. Lifted ones are forgotten."""
    known = {(notice, cause) for notice, cause in desk.rows("SELECT notice, hold FROM reported_holds")}
    for notice, cause in known - present:
        desk.run("DELETE FROM reported_holds WHERE notice = ? AND hold = ?", notice, cause)
    for notice, cause in present - known:
        desk.run("INSERT INTO reported_holds VALUES (?, ?)", notice, cause)
    return present - known
