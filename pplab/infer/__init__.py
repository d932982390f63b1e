"""From observed events back to the process."""

from pplab.infer.bayes import hdi, posterior
from pplab.infer.constant_rate import rate

__all__ = ["hdi", "posterior", "rate"]
