"""This module makes keys with which tests sign PDFs."""

import trustme
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12


def write_key(folder, name, **validity):
    """Write NAME.p12, whose password is "secret", its certificate NAME.pem, and its issuer's NAME-issuer.pem."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / f"{name}-issuer.pem")
    issued = authority.issue_cert(f"{name}@example.com", common_name=name, **validity)
    pem, key = (
        issued.cert_chain_pems[0].bytes(),
        serialization.load_pem_private_key(issued.private_key_pem.bytes(), None),
    )
    protection = serialization.BestAvailableEncryption(b"secret")
    content = pkcs12.serialize_key_and_certificates(b"", key, x509.load_pem_x509_certificate(pem), None, protection)
    (folder / f"{name}.pem").write_bytes(pem)
    (folder / f"{name}.p12").write_bytes(content)
    return folder / f"{name}.p12"
