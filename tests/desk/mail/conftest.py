import json
import ssl

import pytest
import trustme


@pytest.fixture
def approve(desk, write):
    def run(**keys):
        desk("submit", write(**keys), "--as", "drafter")
        desk("approve", 1, "--as", "reviewer")

    return run


@pytest.fixture
def statuses(desk):
    return lambda: {d["email"]: d["status"] for d in json.loads(desk("show", 1, "--json").stdout)["deliveries"]}


@pytest.fixture
def tls(tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    return context
