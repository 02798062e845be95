"""Behind a proxy, the desk trusts the forwarded headers of that proxy and of nobody else."""

import ipaddress
import socket
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from noticegen.core.values.findings import Where, quoted, refusal


def _networks(proxy: str) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
    """Return the networks that `--proxy` stands for. A host name is looked up once, when the desk starts."""
    try:
        return [
            ipaddress.ip_network(network, strict=False)
            for network in (("0.0.0.0/0", "::/0") if proxy == "*" else [proxy])
        ]
    except ValueError:
        pass
    try:
        if "/" not in proxy:
            return [ipaddress.ip_network(found[4][0]) for found in socket.getaddrinfo(proxy, None)]
    except (OSError, ValueError):
        pass
    raise refusal("serve", Where(key="--proxy"), f"{quoted(proxy)} is no address, network or known name. Check it.")


def trusting_proxy(proxy: str, app: WSGIApplication) -> WSGIApplication:
    """Wrap the application, so that a request from the proxy has the address and the scheme that it forwards."""
    networks = _networks(proxy)
    # A proxy passes on the headers that it does not set, so X-Forwarded-Host could be anybody's. Host alone counts.
    forwarded = ProxyFix(app, x_for=1, x_proto=1, x_host=0)

    def choose(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        peer = ipaddress.ip_address(environ["REMOTE_ADDR"])
        peer = getattr(peer, "ipv4_mapped", None) or peer
        return (forwarded if any(peer in network for network in networks) else app)(environ, start)

    return choose
