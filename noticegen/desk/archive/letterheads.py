"""A letterhead is the venue's name, logo and colour at the top of the archive's pages."""

import datetime
from dataclasses import dataclass

from noticegen.core.notices.colour import Colour
from noticegen.core.notices.venue import Logo
from noticegen.core.values.findings import NoticeError, Where
from noticegen.desk.records import notices, venues
from noticegen.desk.store import log
from noticegen.desk.store.database import Desk
from noticegen.reading.definitions.draft_file import read_draft
from noticegen.reading.definitions.venue_file import VenueFile, is_built_in, read_venue
from noticegen.reading.files import IssuedFiles


@dataclass(frozen=True)
class Letterhead:
    name: str
    colour: Colour | None = None
    logo: Logo | None = None

    @property
    def logo_path(self) -> str | None:
        return f"logo-{log.digest(self.logo.content)[:12]}.png" if self.logo else None


def letterhead(desk: Desk, venue_id: str, latest_notice: int | None = None) -> Letterhead:
    """Return a venue's letterhead as of today. A venue that is not installed is read from its latest notice."""
    try:
        venue_file = _venue_file(desk, venue_id, latest_notice)
        venue = venue_file.on(datetime.date.today(), venue_file.market)
    except NoticeError:
        # Members need the archive even if this release cannot read a venue file that an earlier one stored.
        return Letterhead(venue_id)
    return Letterhead(venue.name, venue.colour, venue.logo)


def _venue_file(desk: Desk, venue_id: str, latest_notice: int | None) -> VenueFile:
    installed = venues.reference_of(desk, venue_id)
    if installed or is_built_in(venue_id) or not latest_notice:
        reference = installed or venue_id
        return read_venue(reference, IssuedFiles(venues.files_of(desk, reference)), "", Where())
    revision = notices.revision(desk, notices.notice(desk, latest_notice))
    inputs = IssuedFiles(revision.read(desk, "inputs"))
    return read_venue(read_draft(revision.event_file, inputs).text("venue"), inputs, revision.event_file, Where())
