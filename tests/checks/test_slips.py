"""Every slip that a sheet's checks list fails, and gets its own advice back."""

from unittest.mock import patch

import numpy as np
import pytest

from pplab import check
from pplab_checker.kit import values
from pplab_checker.kit.slips import each
from pplab_checker.loading import exercises

BY_ITS_SIGNS = {"shortest_interval"}  # its wrong answers are in wrong.py


def slips_of(name):
    with (
        patch("pplab_checker.kit.slips.known_slip", return_value="") as function,
        patch.object(values, "on_paper") as number,
    ):
        check(name, lambda *_: np.array([1.0, 2, 3]))
    return list(each(number.call_args.args[2] if number.called else function.call_args.args[1]))


@pytest.mark.usefixtures("without_figures")
@pytest.mark.parametrize("name", [name for name in exercises() if name not in BY_ITS_SIGNS])
def test_each_slip_earns_its_advice(name):
    slips = slips_of(name)
    assert len(slips) >= 3
    verdicts = [(advice, check(name, slip)) for advice, slip in slips]
    assert [(advice, v) for advice, v in verdicts if v.passed or advice not in v.message] == []
