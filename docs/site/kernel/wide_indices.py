"""Letting NumPy take 64-bit counts, indices and integers, as it does on any other computer.

In the browser an index has 32 bits, and a few methods refuse to narrow one. But `rng.poisson` gives
64 bits, so a right answer with `np.repeat(points, rng.poisson(...))` would fail.
"""

import ctypes
import functools
import gc
import sys
from typing import Any

from numpy._core import asarray, intp, ndarray, ufunc

USUAL_ASTYPE = ndarray.astype


def _narrowed(value: Any) -> Any:
    """A value too large for 32 bits is an error, and never wraps round."""
    array = asarray(value)
    return array.astype(intp, casting="same_value") if array.dtype == "int64" else value


def _widen(owner: type, name: str, position: int, keyword: str | None) -> None:
    method = getattr(owner, name)

    @functools.wraps(method)
    def tolerant(*arguments: Any, **named: Any) -> Any:
        given = list(arguments)
        if keyword in named:
            named[keyword] = _narrowed(named[keyword])
        elif position < len(given):
            given[position] = _narrowed(given[position])
        return method(*given, **named)

    _replace(owner, name, tolerant)


def _astype(array: Any, dtype: Any, *arguments: Any, **named: Any) -> Any:
    """In a notebook `int` has 64 bits, as in stand_ins.py."""
    if dtype is int and sys._getframe(1).f_globals.get("__name__") == "__main__":
        dtype = "int64"
    return USUAL_ASTYPE(array, dtype, *arguments, **named)


def _replace(owner: type, name: str, method: Any) -> None:
    (attributes,) = gc.get_referents(vars(owner))  # a compiled class refuses setattr
    attributes[name] = method
    ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))


_replace(ndarray, "astype", functools.wraps(USUAL_ASTYPE)(_astype))
# np.repeat, np.put and np.choose call these methods.
_widen(ndarray, "repeat", 1, "repeats")
_widen(ndarray, "put", 1, "indices")
_widen(ndarray, "choose", 0, None)
_widen(ufunc, "reduceat", 2, "indices")
