"""What `solve` and `bounds` do after their work."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from exactfsclp._cli._answer import Answer, Exit
from exactfsclp._cli._exhibits import with_exhibits
from exactfsclp._cli._progress import StatusLine
from exactfsclp._formats.certificate_file import write_certificate
from exactfsclp._interrupts import careful_interrupts
from exactfsclp._model.result import Result

AnyResult = TypeVar("AnyResult", bound=Result)


def save_and_answer(
    result: AnyResult, options: argparse.Namespace, document: Callable[[AnyResult], dict[str, object]]
) -> Answer:
    if options.certificate is not None:
        # One stray Ctrl-C should not cost a finished run its proof. A second one does stop the writing.
        with careful_interrupts(ignore=1), StatusLine("saving the certificate"):
            write_certificate(result, options.certificate)

    def text() -> str:
        from exactfsclp._report.result import result_text  # --json does without it

        saved = "" if options.certificate is None else f"\n\nCertificate saved to {options.certificate}"
        return result_text(result) + saved

    status = Exit.STOPPED_EARLY if result.stopped_early else Exit.PROVED
    return with_exhibits(Answer(text, lambda: document(result), status), result, options)
