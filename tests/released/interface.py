"""Everything that a program may be written against, as names with their signatures.

A command is written as a function too, with its flags as keyword arguments.
"""

import argparse
import inspect
from importlib import import_module
from inspect import Parameter, Signature
from pkgutil import resolve_name

from pplab import Disc, Polygon, RateTable, check, compare, data, infer, simulate
from pplab_teacher.cli import _parser

PACKAGES = [
    "pplab",
    "pplab.data",
    "pplab.infer",
    "pplab.model",
    "pplab.plot",
    "pplab.simulate",
    "pplab.checks.kit",
    "pplab_checker.kit",
]
# What the manual names, or a caller must import, although no `__all__` lists it.
OTHERS = [
    "pplab.checks.answer.Answer",
    "pplab.checks.answer.Wrong",
    "pplab.checks.comparison.Disagreement",
    "pplab.checks.comparison.compare",
    "pplab.checks.exercises.check",
    "pplab.checks.kit.cases.BIG",
    "pplab.checks.kit.cases.Case",
    "pplab.checks.kit.cases.MEDIUM",
    "pplab.checks.kit.cases.TINY",
    "pplab.checks.kit.cases.times",
    "pplab.checks.kit.processes.on_line",
    "pplab.checks.kit.processes.poisson_process",
    "pplab.checks.kit.values.agrees",
    "pplab.checks.kit.values.on_paper",
    "pplab.checks.verdict.Verdict",
    "pplab.course.cli.main",
    "pplab.course.lab.before_save",
    "pplab.course.start.installed_course",
]
PROTOCOLS = {"__bool__", "__call__", "__getitem__", "__iter__", "__len__"}


def results():
    """One object of each kind that a program can get hold of."""
    times, square = [1, 2, 3, 7], [(0, 1), (0, 1)]
    table = compare(("heads", [True, False] * 50, 0.5))
    fit = infer.goodness_of_fit(times, 10, rng=1)
    return {
        "Paths": simulate.by_interarrivals(1, 1, rng=1),
        "Patterns": simulate.in_space(1, square, rng=1),
        "RateTable": RateTable([0, 1], [1]),
        "Disc": Disc((0, 0), 1),
        "Polygon": Polygon([(0, 0), (1, 0), (0, 1)]),
        "Events": data.coal(),
        "check()": check("third_call", 0),
        "compare()": table,
        "compare().rows[0]": table.rows[0],
        "rate()": infer.rate(times, 10),
        "log_linear()": infer.log_linear(times, 10),
        "change_point()": infer.change_point(times, 10),
        "goodness_of_fit()": fit,
        "goodness_of_fit().tests['trend']": fit.tests["trend"],
        "quadrat_test()": infer.quadrat_test([(0.1, 0.1)] * 8, square, 2),
    }


def interface():
    """Each name, with its signature if it has one and None otherwise."""
    names = [f"{p}.{name}" for p in PACKAGES for name in import_module(p).__all__] + OTHERS
    things = {name: resolve_name(name) for name in names}
    for label, result in results().items():
        for name in dir(result):
            if name in PROTOCOLS or not name.startswith("_"):
                things[f"{label}.{name}"] = getattr(result, name)
    return {name: _signature(thing) for name, thing in things.items()} | _commands(_parser())


def _signature(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return Signature([parameter.replace(annotation=Parameter.empty) for parameter in parameters])


def _commands(parser):
    commands, positional, flags = {}, [], []
    for action in parser._actions:
        default = Parameter.empty if action.required and action.nargs != "?" else None
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                commands |= _commands(command)
        elif not action.option_strings:
            positional.append(Parameter(action.dest, Parameter.POSITIONAL_ONLY, default=default))
        for flag in action.option_strings:
            name = flag.lstrip("-").replace("-", "_")
            flags.append(Parameter(name, Parameter.KEYWORD_ONLY, default=default))
    return {f"$ {parser.prog}": Signature(positional + flags), **commands}


def as_text(names):
    """A line a name, with its signature after a tab."""
    return "".join(f"{name}\t{sig}\n" if sig else f"{name}\n" for name, sig in names.items())


def from_text(text):
    names = {}
    for line in text.splitlines():
        name, _, signature = line.partition("\t")
        names[name] = _signature(eval(f"lambda {signature[1:-1]}: 0")) if signature else None
    return names


def breaks(old, new):
    """Why calls that were written for the interface `old` could fail on `new`, or change."""
    found = [f"{name} is gone" for name in old if name not in new]
    for name in old.keys() & new.keys():
        if old[name] and not (new[name] and _takes_the_same_calls(old[name], new[name])):
            found.append(f"{name}{old[name]} has become {name}{new[name] or ''}")
    return found


def _takes_the_same_calls(old, new):
    for place, before in enumerate(old.parameters.values()):
        after = new.parameters.get(before.name)
        if after is None or after.kind not in (before.kind, Parameter.POSITIONAL_OR_KEYWORD):
            return False
        if before.default is not Parameter.empty and after.default != before.default:
            return False
        if (
            before.kind < Parameter.KEYWORD_ONLY
            and list(new.parameters).index(before.name) != place
        ):
            return False
    added = [after for name, after in new.parameters.items() if name not in old.parameters]
    return all(after.default is not Parameter.empty for after in added)
