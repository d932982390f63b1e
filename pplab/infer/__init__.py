"""From observed events back to the process."""

from pplab.infer.bayes import hdi, posterior
from pplab.infer.constant_rate import rate
from pplab.infer.fits import change_point, log_linear
from pplab.infer.goodness import goodness_of_fit
from pplab.infer.profile import rate_profile
from pplab.infer.spatial import k_function, quadrat_test

__all__ = [
    "change_point",
    "goodness_of_fit",
    "hdi",
    "k_function",
    "log_linear",
    "posterior",
    "quadrat_test",
    "rate",
    "rate_profile",
]
