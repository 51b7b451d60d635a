"""The statements that papers make for all parameters."""

from .disease_free import disease_free_stability, feasible_disease_free, threshold_assumptions
from .endemic import candidate_equilibria, count_matches, endemic_existence, endemic_stability
from .inequalities import implication, same_threshold

__all__ = [
    "candidate_equilibria",
    "count_matches",
    "disease_free_stability",
    "endemic_existence",
    "endemic_stability",
    "feasible_disease_free",
    "implication",
    "same_threshold",
    "threshold_assumptions",
]
