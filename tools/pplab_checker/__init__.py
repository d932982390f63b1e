"""The answer checker: `check`, `progress`, and the kit that a sheet's checks are written with.

Students write `from pplab import check, progress`, and teachers `from pplab_checker import kit`.
docs/checks.md says what is tested, and how often a check errs.

One call of `check` passes through these modules, in this order:

- `checking` holds `check`, which runs an exercise's test and turns the outcome into a verdict.
- `loading` finds the exercise among the files of checks.
- `kit` holds the tests that those files are made of. Its own docstring maps it.
- `answer` wraps the student's function, so that a test can call it safely.
- `watchdog` stops a call that runs too long.
- `feedback` holds `Wrong`, which a test raises to fail the answer.
- `causes` chooses the cause that a wrong answer is told, and states the order of all causes.
- `verdict` holds `Verdict`, which `check` returns.

The others serve them:

- `python_slips` knows the usual slips of Python and NumPy, by the error or by the source.
- `student_lines` finds the student's line that raised an error, or that takes the time.
- `outside_state` finds out why two equal calls gave different results.
- `calls` copies a call's arguments, and writes the call so that it can be pasted.
- `results` turns whatever an answer returned into arrays, and compares them.
- `sheet_progress` holds `progress`, which lists a sheet's latest verdicts.
"""
