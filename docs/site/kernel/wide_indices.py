"""Letting NumPy take 64-bit counts and indices, as it does on any other computer.

In the browser an index has 32 bits, and a few methods refuse to narrow one. But `rng.poisson` gives
64 bits, so a right answer with `np.repeat(points, rng.poisson(...))` would fail.
"""

import ctypes
import functools
import gc
from typing import Any

from numpy._core import asarray, intp, ndarray, ufunc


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

    (attributes,) = gc.get_referents(vars(owner))  # a compiled class refuses setattr
    attributes[name] = tolerant
    ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))


# np.repeat, np.put and np.choose call these methods.
_widen(ndarray, "repeat", 1, "repeats")
_widen(ndarray, "put", 1, "indices")
_widen(ndarray, "choose", 0, None)
_widen(ufunc, "reduceat", 2, "indices")
