"""What a sheet's checks are written with: `from pplab_checker import kit`.

In `solutions/checks/sheet_NAME.py`, give each check the name of its exercise. `slips` maps a piece
of advice to the wrong answer that earns it, `hint` is said to any other wrong answer, and `praise`
to a right one.
"""

from pplab_checker.answer import Wrong
from pplab_checker.kit.kinds import custom, function, number, sampler

__all__ = ["Wrong", "custom", "function", "number", "sampler"]
