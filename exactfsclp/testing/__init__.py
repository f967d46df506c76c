"""Testing other solvers against the exact answer.

`audit` judges one answer, `regress` runs a solver over the `corpus` and over fresh problems, and
`regression_tests` does so inside pytest. The modules `families`, `strategies` and `sclpsolver` are imported by
name. Names load on first use, and none needs an extra until it is used.
"""

from typing import TYPE_CHECKING

import exactfsclp

if TYPE_CHECKING:
    from exactfsclp.testing._audit.verdict import Audit, audit
    from exactfsclp.testing._corpus.cases import Case, corpus, random_case
    from exactfsclp.testing._regress.campaign import Campaign, regress
    from exactfsclp.testing._regress.examine import Failure, Outcome
    from exactfsclp.testing._regress.pytest_suite import regression_tests
    from exactfsclp.testing._regress.report import write_junit

globals().update(exactfsclp._lazy_hooks(globals()))

_HOMES = {
    "testing._audit.verdict": ("Audit", "audit"),
    "testing._corpus.cases": ("Case", "corpus", "random_case"),
    "testing._regress.examine": ("Failure", "Outcome"),
    "testing._regress.pytest_suite": ("regression_tests",),
    "testing._regress.campaign": ("Campaign", "regress"),
    "testing._regress.report": ("write_junit",),
}

__all__ = [
    "Audit",
    "Campaign",
    "Case",
    "Failure",
    "Outcome",
    "audit",
    "corpus",
    "random_case",
    "regress",
    "regression_tests",
    "write_junit",
]
