"""These commands serve the desk, or a demonstration of it, to browsers."""

import datetime
import os
import signal
import socket
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import click
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Mailbox

from noticegen.cli.batch import Batch
from noticegen.cli.common import PATH, say
from noticegen.cli.desk_access import Command, desk_folder, desk_option
from noticegen.cli.output import write_all
from noticegen.core.values.findings import Where, refusal, short_list
from noticegen.desk.demo import Demonstration
from noticegen.desk.demo.market import DemoMarket
from noticegen.desk.mail.message import Sender
from noticegen.desk.mail.smtp import Server, is_loopback
from noticegen.desk.opening import open_desk
from noticegen.desk.store.log import start_desk
from noticegen.web import create_server


def _address_options(command: Command) -> Command:
    host = click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
    port = click.option(
        "--port",
        default=8000,
        show_default=True,
        type=click.IntRange(0, 65535),
        help="The port, or 0 for any free one.",
    )
    unencrypted = click.option(
        "--allow-unencrypted", is_flag=True, help="Allow a --host that other machines can reach, without TLS."
    )
    return host(port(unencrypted(command)))


def _require_safe_address(host: str, allow_unencrypted: bool) -> None:
    """Refuse to listen beyond loopback by accident. Even a TLS proxy's connection to the desk is unencrypted."""
    if not is_loopback(host) and not allow_unencrypted:
        message = (
            "passwords and unsent notices would cross the network unencrypted. Leave --host out, and put a TLS proxy "
            "on this machine in front. If only your proxy can reach this address, add --allow-unencrypted."
        )
        raise refusal("serve", Where(key="--host"), message)


def _listen(folder: Path, host: str, port: int, proxy: str | None) -> Callable[[], None]:
    """Bind the port now, so that a failure is reported early, and return the function that runs the server."""
    try:
        server = create_server(folder, host, port, proxy)
    except (OSError, ValueError) as error:
        problem = getattr(error, "strerror", None) or "no such address"
        raise refusal(
            "serve", Where(f"{host}:{port}"), f"cannot listen ({problem}). Try another --port or --host."
        ) from None

    def run() -> None:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        name = f"[{host}]" if ":" in host else host
        say(f"The desk is at http://{name}:{getattr(server, 'effective_port', port)}/ (Ctrl+C stops it)")
        server.run()

    return run


@click.command()
@_address_options
@click.option("--proxy", metavar="HOST", help="The address, name or network of a TLS proxy, whose headers are trusted.")
@desk_option
def serve(host: str, port: int, allow_unencrypted: bool, proxy: str | None) -> None:
    """Start the web server for working on the desk in a browser."""
    _require_safe_address(host, allow_unencrypted)
    _listen(desk_folder(), host, port, proxy)()


@click.command()
@click.argument("examples", metavar="[FOLDER]", type=PATH, default="notices")
@_address_options
def demo(examples: Path, host: str, port: int, allow_unencrypted: bool) -> None:
    """Serve a temporary desk filled with the event files in FOLDER. Its mail stays on this machine.

    FOLDER is ./notices by default, which in a checkout has the examples.
    """
    _require_safe_address(host, allow_unencrypted)
    batch = Batch()
    results = dict(batch.calculate_each(batch.event_files([examples])))
    batch.exit_if_refused()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        mail_port = probe.getsockname()[1]
    # A real desk's settings must not sign made-up notices, or log in to its mail service.
    for name in [name for name in os.environ if name.startswith("NOTICEGEN_")]:
        del os.environ[name]
    os.environ.update(NOTICEGEN_SMTP_URL=f"smtp://127.0.0.1:{mail_port}", NOTICEGEN_MAIL_FROM="desk@example.com")
    with tempfile.TemporaryDirectory(prefix="noticegen-demo-") as temporary:
        folder = Path(temporary)
        start_desk(folder)
        run = _listen(folder, host, port, None)
        Controller(Mailbox(folder / "mail"), "127.0.0.1", mail_port).start()
        say(f"Rendering {len(results)} notices ...")
        today = datetime.date.today()
        market = DemoMarket(today)
        with open_desk(folder) as desk:
            demonstration = Demonstration(desk, Server.from_environment(), Sender.from_environment())
            if left_out := demonstration.add_past(results, today):
                names = short_list([path.name for path in left_out], 3)
                say(f"{len(left_out)} examples are left out, since a desk refuses them after the others: {names}.")
            demonstration.add_day(market)
        write_all({folder / "today" / name: content for name, content in market.files().items()})
        say(f"Today's announcements, prices and ISINs for the venue demo are in {folder / 'today'}")
        for name, password in demonstration.passwords.items():
            click.echo(f"Log in as {name} with the password {password}")
        say(f"Sent messages are in {folder / 'mail' / 'new'}. Everything is deleted when the demonstration stops.")
        run()
