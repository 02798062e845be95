"""PAdES signatures on a notice's PDF, through pyHanko."""

import datetime
import io
import logging
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from noticegen.core.values.findings import Where, refusal

KEY_SETTING = "NOTICEGEN_SIGNING_KEY"


def _require_library(where: Where) -> None:
    if not find_spec("pyhanko"):
        raise refusal("signature", where, "signatures need pyHanko. Install the extra sign, or: pip install pyhanko")
    warnings.filterwarnings("ignore", module="pyhanko")  # about its own imports
    for name in ("pyhanko", "pyhanko_certvalidator"):  # they log a traceback for what we report in a line
        logging.getLogger(name).setLevel(logging.CRITICAL)


def _lapse(certificate: Any, moment: datetime.datetime) -> str | None:
    if moment < certificate.not_valid_before:
        return f"is valid only from {certificate.not_valid_before:%Y-%m-%d}"
    return f"expired on {certificate.not_valid_after:%Y-%m-%d}" if moment > certificate.not_valid_after else None


def signed(pdf: bytes, key_file: str, password: str | None) -> bytes:
    """The same bytes, with a signature appended."""
    _require_library(where := Where(key=KEY_SETTING))
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    signer = signers.SimpleSigner.load_pkcs12(key_file, passphrase=password.encode() if password else None)  # type: ignore[no-untyped-call]
    if signer is None:
        remedy = "Check that it names a PKCS #12 file, and check NOTICEGEN_SIGNING_PASSWORD."
        raise refusal("signature", where, f"the key cannot be opened, so nothing was approved. {remedy}")
    if lapse := _lapse(signer.signing_cert, datetime.datetime.now(datetime.UTC)):
        raise refusal("signature", where, f"the certificate {lapse}, so nothing was approved. Have a new one issued.")
    metadata = signers.PdfSignatureMetadata(field_name="Signature", subfilter=fields.SigSeedSubFilter.PADES)
    field = fields.SigFieldSpec("Signature", readable_field_name="The exchange's signature")
    out = signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), metadata, signer, new_field_spec=field)
    return bytes(out.getvalue())


def signer_of(pdf: bytes, file: str, certificate: Path) -> str:
    """Who signed the whole file, if it was with that certificate or one that it issued. Nothing is fetched."""
    _require_library(where := Where(file))
    from pyhanko.keys import load_certs_from_pemder
    from pyhanko.pdf_utils.misc import PdfError
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    try:
        trusted = list(load_certs_from_pemder([str(certificate)]))  # type: ignore[no-untyped-call]
        fingerprints = [certificate.sha256 for certificate in trusted if certificate.subject.human_friendly]
    except (OSError, ValueError, TypeError):
        raise refusal(
            "signature", Where(str(certificate)), "this cannot be read. Name a PEM or DER certificate."
        ) from None
    problem = "it is not signed"
    try:
        for signature in PdfFileReader(io.BytesIO(pdf)).embedded_signatures:
            # An archive outlives its certificates, so the issuer is checked for a moment when this one was valid.
            own, now = signature.signer_cert, datetime.datetime.now(datetime.UTC)
            made = signature.self_reported_timestamp or now
            moment = max(own.not_valid_before, min(made, own.not_valid_after))
            context, any_use = (
                ValidationContext(trust_roots=trusted, moment=moment),
                KeyUsageConstraints(key_usage=set()),
            )
            status = validate_pdf_signature(signature, context, key_usage_settings=any_use)
            if not (status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE):
                problem = "it has been changed or added to since it was signed"
            elif not (status.trusted or own.sha256 in fingerprints):
                problem = f"it is signed, but not with {certificate}"
            elif lapse := _lapse(own, made):
                problem = f"it was signed on {made:%Y-%m-%d}, with a certificate that {lapse}"
            elif lapse := _lapse(own, now):
                dated = f"the signature is dated {made:%Y-%m-%d}, by the signer's own clock"
                return f"{own.subject.human_friendly} (the certificate {lapse}; {dated})"
            else:
                return str(own.subject.human_friendly)
    except (PdfError, ValueError, TypeError, KeyError):
        problem = "its signature cannot be read"
    raise refusal("signature", where, f"{problem}. Do not rely on this file: ask the exchange for the original.")
