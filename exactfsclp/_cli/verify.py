"""Check a certificate, without solving anything.

A rejection says which condition fails, where and by how much. The exit status
is 1 for a false or malformed certificate, and 2 for a file that cannot be read
as JSON.

example:
  exactfsclp verify c.json
"""

import argparse

from exactfsclp._cli._reply import Exit, Reply
from exactfsclp._errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a file written by --certificate")


def run(options: argparse.Namespace) -> Reply:
    from exactfsclp._cli._progress import StatusLine
    from exactfsclp._report.summary import exact_or_null, facts_text, proved_facts
    from exactfsclp.checker import CertificateError, UnreadableCertificateError, verify_file

    try:
        with StatusLine("checking"):
            verdict = verify_file(options.certificate)
    except UnreadableCertificateError as error:
        raise InputError(str(error)) from None
    except CertificateError as error:
        return _rejection(str(error))
    facts = proved_facts(verdict.status, verdict.lower, verdict.upper)
    return Reply(
        text=lambda: f"The certificate is valid. It proves:\n{facts_text(facts)}",
        document=lambda: {
            "valid": True,
            "reason": None,
            "status": verdict.status,
            "lower": exact_or_null(verdict.lower),
            "upper": exact_or_null(verdict.upper),
        },
    )


def _rejection(reason: str) -> Reply:
    return Reply(
        text=lambda: f"The certificate is rejected: {reason}",
        document=lambda: {"valid": False, "reason": reason, "status": None, "lower": None, "upper": None},
        status=Exit.WRONG,
    )
