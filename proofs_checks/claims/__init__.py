"""The claims, in the paper's order."""

from proofs_checks.claims.arithmetic import ARITHMETIC
from proofs_checks.claims.by_parts import THEOREM_1
from proofs_checks.claims.discretisations import LEMMA_6, LEMMA_7
from proofs_checks.claims.error_bound import COROLLARY_3, LEMMA_9, LEMMA_10
from proofs_checks.claims.gap_formula import LEMMA_8
from proofs_checks.claims.halving import LEMMA_11, REDUNDANCY
from proofs_checks.claims.lebesgue import LEMMA_1, LEMMA_2, LEMMA_3
from proofs_checks.claims.lower_bound import COROLLARY_2, FAP_STAR_OBJECTIVE, THEOREM_3
from proofs_checks.claims.rankings import MEAN_OF_DENSITY, YAGER
from proofs_checks.claims.stieltjes import LEMMA_4, LEMMA_5
from proofs_checks.claims.strong_duality import THEOREM_4
from proofs_checks.claims.table_1 import TABLE_1
from proofs_checks.claims.weak_duality import COROLLARY_1, THEOREM_2

CLAIMS = (
    *(ARITHMETIC, YAGER, MEAN_OF_DENSITY),
    *(LEMMA_1, LEMMA_2, LEMMA_3, LEMMA_4, THEOREM_1, LEMMA_5),
    *(THEOREM_2, COROLLARY_1),
    *(LEMMA_6, LEMMA_7, THEOREM_3, FAP_STAR_OBJECTIVE, COROLLARY_2),
    *(LEMMA_8, LEMMA_9, COROLLARY_3, THEOREM_4),
    *(LEMMA_10, LEMMA_11, REDUNDANCY, TABLE_1),
)
