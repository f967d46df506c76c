"""What `solve` and `bounds` do after their work."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from exactfsclp._cli._plot_and_tables import with_plot_and_tables
from exactfsclp._cli._progress import StatusLine
from exactfsclp._cli._reply import Exit, Reply
from exactfsclp._formats.certificate_file import write_certificate
from exactfsclp._interrupts import careful_interrupts
from exactfsclp._model.result import Result

AnyResult = TypeVar("AnyResult", bound=Result)


def save_and_reply(
    result: AnyResult, options: argparse.Namespace, document: Callable[[AnyResult], dict[str, object]]
) -> Reply:
    if options.certificate is not None:
        # One stray Ctrl-C should not cost a finished run its proof. A second one does stop the writing.
        with careful_interrupts(ignore=1), StatusLine("saving the certificate"):
            write_certificate(result, options.certificate)

    def text() -> str:
        from exactfsclp._report.result import result_text  # --json does without it

        saved = "" if options.certificate is None else f"\n\nCertificate saved to {options.certificate}"
        return result_text(result) + saved

    status = Exit.STOPPED_EARLY if result.stopped_early else Exit.PROVED
    return with_plot_and_tables(Reply(text, lambda: document(result), status), result, options)
