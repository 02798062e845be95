"""This module signs a notice's PDF and checks such signatures (PAdES), with the library pyHanko."""

import datetime
import io
import logging
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from noticegen.core.values.findings import NoticeError, Where, refusal

KEY_SETTING = "NOTICEGEN_SIGNING_KEY"
DO_NOT_RELY = "Do not rely on this file: ask the exchange for the original."


def _silence_pyhanko() -> None:
    warnings.filterwarnings("ignore", module="pyhanko")  # about its own imports
    for name in ("pyhanko", "pyhanko_certvalidator"):  # they log a traceback for what we report in a line
        logging.getLogger(name).setLevel(logging.CRITICAL)


def _now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def _why_invalid(certificate: Any, moment: datetime.datetime) -> str | None:
    """Return why a certificate is not valid at this moment, if it is not."""
    if moment < certificate.not_valid_before:
        return f"is valid only from {certificate.not_valid_before:%Y-%m-%d}"
    return f"expired on {certificate.not_valid_after:%Y-%m-%d}" if moment > certificate.not_valid_after else None


def sign(pdf: bytes, key_file: str, password: str | None) -> bytes:
    """Return the PDF with a signature appended, made with the key in a PKCS #12 file."""
    _silence_pyhanko()
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    where = Where(key=KEY_SETTING)
    signer = signers.SimpleSigner.load_pkcs12(key_file, passphrase=password.encode() if password else None)  # type: ignore[no-untyped-call]
    if signer is None:
        remedy = "Check that it names a PKCS #12 file, and check NOTICEGEN_SIGNING_PASSWORD."
        raise refusal("signature", where, f"the key cannot be opened, so nothing was approved. {remedy}")
    if problem := _why_invalid(signer.signing_cert, _now()):
        raise refusal("signature", where, f"the certificate {problem}, so nothing was approved. Have a new one issued.")
    metadata = signers.PdfSignatureMetadata(field_name="Signature", subfilter=fields.SigSeedSubFilter.PADES)
    field = fields.SigFieldSpec("Signature", readable_field_name="The exchange's signature")
    out = signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), metadata, signer, new_field_spec=field)
    return bytes(out.getvalue())


def _untrusted_file(file: str, problem: str) -> NoticeError:
    return refusal("signature", Where(file), f"{problem}. {DO_NOT_RELY}")


def unbroken_signature(pdf: bytes, file: str, trusted: Sequence[Any] = ()) -> Any:
    """Return pyHanko's status of the signature, or None without one. A signature must cover the file as it is now."""
    _silence_pyhanko()
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    try:
        signatures = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        if not signatures:
            return None
        # Only the first counts: a second signature is itself an addition to what the first one signed.
        signer_certificate, signed_at = signatures[0].signer_cert, signatures[0].self_reported_timestamp or _now()
        # An archive outlives its certificates, so the issuer is checked for a moment when this one was valid.
        moment = max(signer_certificate.not_valid_before, min(signed_at, signer_certificate.not_valid_after))
        context = ValidationContext(trust_roots=list(trusted), moment=moment)
        any_use = KeyUsageConstraints(key_usage=set())
        status = validate_pdf_signature(signatures[0], context, key_usage_settings=any_use, skip_diff=True)
    except Exception:  # pyHanko and the libraries below it raise errors of every kind for damaged bytes
        raise _untrusted_file(file, "its signature cannot be read") from None
    if not (status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE):
        raise _untrusted_file(file, "it has been changed or added to since it was signed")
    return status


def signer_of(pdf: bytes, file: str, certificate: Path) -> str:
    """Return the signer's name. Refuse unless the PDF is signed with this certificate, or with one that it issued.

    Nothing is fetched from the network.
    """
    _silence_pyhanko()
    from pyhanko.keys import load_certs_from_pemder

    try:
        trusted = list(load_certs_from_pemder([str(certificate)]))  # type: ignore[no-untyped-call]
        # A certificate is parsed lazily, so its subject is read here to make a damaged one raise now.
        fingerprints = [each.sha256 for each in trusted if each.subject.human_friendly]
    except (OSError, ValueError, TypeError):
        message = "this cannot be read. Name a PEM or DER certificate."
        raise refusal("signature", Where(str(certificate)), message) from None
    if not (status := unbroken_signature(pdf, file, trusted)):
        raise _untrusted_file(file, "it is not signed")
    signer_certificate, signed_at = status.signing_cert, status.signer_reported_dt or _now()
    if not (status.trusted or signer_certificate.sha256 in fingerprints):
        raise _untrusted_file(file, f"it is signed, but not with {certificate}")
    if problem := _why_invalid(signer_certificate, signed_at):
        raise _untrusted_file(file, f"it was signed on {signed_at:%Y-%m-%d}, with a certificate that {problem}")
    if problem := _why_invalid(signer_certificate, _now()):
        dated = f"the signature is dated {signed_at:%Y-%m-%d}, by the signer's own clock"
        return f"{signer_certificate.subject.human_friendly} (the certificate {problem}; {dated})"
    return str(signer_certificate.subject.human_friendly)
