"""Another name for `pplab.infer.comparison`, which programs may import from here."""

from pplab.infer.comparison import Comparison, Disagreement, Row, compare

__all__ = ["Comparison", "Disagreement", "Row", "compare"]
