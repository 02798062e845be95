"""A desk to try things on, filled from a folder of example notices."""

import datetime
import secrets
from collections.abc import Iterable
from pathlib import Path

from stdnum.isin import calc_check_digit

from noticegen.core.notice import LINKS
from noticegen.desk.mail import sending
from noticegen.desk.mail.message import Sender
from noticegen.desk.mail.smtp import Server
from noticegen.desk.records import accounts, instruments, members, venues
from noticegen.desk.register import review, submission
from noticegen.desk.store.database import Desk
from noticegen.reading.calendars import calendar_around
from noticegen.reading.definitions.event_file import read_tree
from noticegen.reading.definitions.venue_file import is_built_in
from noticegen.reading.definitions.yaml_tree import dump_yaml, plain
from noticegen.reading.files import DiskFiles

_MEMBERS = "firm,email\n" + "".join(f"Example Firm {letter},firm-{letter.lower()}@example.com\n" for letter in "ABCDE")


def fill(desk: Desk, examples: Iterable[Path], server: Server, sender: Sender) -> dict[str, str]:
    """Gives each account's password. Of every four notices two are sent, one is approved and one waits."""
    passwords = {role: secrets.token_urlsafe(12) for role in ("drafter", "reviewer")}
    for role, password in passwords.items():
        accounts.add_user(desk, role, [role, "administrator"] if role == "reviewer" else [role], password)
    drafter, reviewer = accounts.users(desk)
    members.replace(desk, members.read(desk, _MEMBERS.encode(), "members.csv")[0])
    trees = {path: plain(read_tree(path.name, DiskFiles(path.parent), [])) for path in examples}
    for number, path in enumerate(
        sorted(trees, key=lambda path: (bool(trees[path].keys() & LINKS), "follows" in trees[path]))
    ):
        keys, files = trees[path], DiskFiles(path.parent)
        findings = submission.examine(desk, path.name, DiskFiles(path.parent), None)[1]
        if accept := {f.check: "This is one of several examples." for f in findings if f.level == "warning"}:
            files.seen[path.name] = dump_yaml(keys | {"accept": keys.get("accept", {}) | accept}).encode()
        if not is_built_in(keys["venue"]):
            venues.install(desk, path.parent / keys["venue"])
        notice = submission.submit(desk, drafter, path.name, files)
        step = 0 if any(other.get(link) == path.name for other in trees.values() for link in LINKS) else number % 4
        if step < 3:
            review.approve(desk, reviewer, notice.id)
        if step < 2:
            sending.send(desk, drafter, notice.id, server, sender)
    return passwords


_MESSAGE = """{{1:F01EXMPSESSAXXX0000000000}}{{2:I564EXMPSESSXXXXN}}{{4:
:16R:GENL
:20C::CORP//SPECIMEN1
:20C::SEME//SPECIMEN1A
:23G:NEWM
:22F::CAEV//DVCA
:22F::CAMV//MAND
:16S:GENL
:16R:USECU
:35B:ISIN {isin}
EXAMPLE HARBOUR AB
:16S:USECU
:16R:CADETL
:98A::XDTE//{ex_date:%Y%m%d}
:16S:CADETL
:16R:CAOPTN
:13A::CAON//001
:22F::CAOP//CASH
:16R:CASHMOVE
:22H::CRDB//CRED
:92F::GRSS//SEK2,25
:16S:CASHMOVE
:16S:CAOPTN
-}}
"""


def add_market(desk: Desk, today: datetime.date) -> str:
    """Load a made-up instrument list for Nasdaq. Gives a message whose dividend goes ex on the next trading day."""
    code, digit = "XF000009001", (today.year + 1) % 10  # XF is the prefix for a firm's internal codes
    code += calc_check_digit(code)
    series = [(f"EXH{digit}{month}{strike}", "options") for month in "FRLX" for strike in range(70, 101, 10)]
    series += [(f"EXH{digit}{month}", "futures") for month in "RX"]
    lines = ["ticker,product,size,underlying,underlying_name,underlying_isin,currency,market,dividend_class"]
    lines += [f"{ticker},{product},100,EXH,Example Harbour AB,{code},SEK,XSTO,full" for ticker, product in series]
    instruments.load(desk, "nasdaq", "\n".join(lines).encode(), "instruments.csv")
    days = calendar_around("XSTO", today + datetime.timedelta(10)).trading_days
    return _MESSAGE.format(isin=code, ex_date=min(day for day in days if day > today))
