"""What a sheet's checks are written with: `from pplab_checker import kit`.

In `solutions/checks/sheet_NAME.py`, give each check the name of its exercise. `slips` maps a piece
of advice to the wrong answer that earns it, `hint` is said to any other wrong answer, and `praise`
to a right one. docs/teachers.md has examples.

`number`, `function`, `sampler` and `custom` are in the module `kinds`. These modules decide whether
an answer is right:

- `paper` tests a number, and `values` the type, the shape and the values of a function's result.
- `laws` tests samples against a law, and `law_failures` words what it finds.
- `processes` tests a sampler of a Poisson process, with `independence` for where its points fall,
  and `process_failures` words what they find.
- `cases` holds the settings on which a sampler is tried, and reads what it returns.
- `far` tries it far beyond its problem's scale, where a grid, a fixed window or a cap fails.

These look for the cause once an answer has failed:

- `slips` tries the exercise's own slips, and `general_slips` those that any function can have.
- `code_slips` tries small edits of the student's own code.
- `inquiry` runs the answer, the right function and a slip on the same inputs.
- `likeness` says whether two of them behave alike, and `run_features` measures a sampler for it.
- `point_figures` draws where a sampler's points fall, beside where they should.
"""

from pplab_checker.feedback import Wrong
from pplab_checker.kit.kinds import custom, function, number, sampler

__all__ = ["Wrong", "custom", "function", "number", "sampler"]
