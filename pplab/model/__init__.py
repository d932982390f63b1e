"""What a process is: its window or region, its intensity, and the samples drawn from it."""

from pplab.model.intensity import RateTable
from pplab.model.regions import Disc, Polygon
from pplab.model.samples import Paths, Patterns
from pplab.model.survey import mean_count

__all__ = ["Disc", "Paths", "Patterns", "Polygon", "RateTable", "mean_count"]
