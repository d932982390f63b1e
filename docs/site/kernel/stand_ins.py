"""Modules as a notebook imports them, so that an answer which is right elsewhere is right here.

The libraries themselves get the real modules, for which they were built.
"""

import builtins
import functools
import importlib.util
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

ARRAY_MAKERS = ["arange", "array", "asarray", "empty", "fromiter", "full", "ones", "zeros"]


def _wide_integers(numpy: Any) -> dict[str, Any]:
    """In the browser, NumPy takes `int` to have 32 bits."""

    def wide(value: Any) -> Any:
        return numpy.int64 if value is int else value

    def widened(make: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(make)
        def maker(*arguments: Any, **named: Any) -> Any:
            array = make(*map(wide, arguments), **{key: wide(named[key]) for key in named})
            if array.dtype != numpy.int32:
                return array
            typed = (type, str, numpy.dtype, numpy.ndarray)  # any of which may ask for 32 bits
            asked = any(isinstance(given, typed) for given in [*arguments, *named.values()])
            return array if asked else array.astype(numpy.int64)

        return maker

    return {name: widened(getattr(numpy, name)) for name in ARRAY_MAKERS}


def _plain_caches(real: Any) -> dict[str, Any]:
    """Deep recursion through the compiled caches overflows the browser's stack, which is fatal."""
    plain = importlib.util.module_from_spec(real.__spec__)
    compiled, sys.modules["_functools"] = sys.modules["_functools"], ModuleType("_functools")
    try:
        real.__spec__.loader.exec_module(plain)
    finally:
        sys.modules["_functools"] = compiled
    return {"cache": plain.cache, "lru_cache": plain.lru_cache}


CHANGES = {"numpy": _wide_integers, "functools": _plain_caches}


@functools.cache
def _stand_in(real: ModuleType) -> ModuleType:
    module = ModuleType(real.__name__)
    vars(module).update(vars(real) | CHANGES[real.__name__](real))
    return module


def install() -> None:
    usual = builtins.__import__

    def import_(name: str, globals: Any = None, *rest: Any, **named: Any) -> ModuleType:
        module = usual(name, globals, *rest, **named)
        in_notebook = globals and globals.get("__name__") == "__main__"
        return _stand_in(module) if in_notebook and module.__name__ in CHANGES else module

    builtins.__import__ = import_
