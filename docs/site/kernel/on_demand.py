"""Fetching the libraries' files when they are first opened.

Every file begins empty, so that imports and listings find it. Opening one fetches its whole pack,
which packs.py made.
"""

import os
import site
import sys
from contextlib import suppress
from typing import Any

from compression import zstd
from js import XMLHttpRequest
from pyodide.ffi import JsException, to_js
from pyodide_js import FS

LIBRARIES = site.getsitepackages()[0]


def install(address: str, packs: dict[str, dict[str, int]]) -> None:
    """`packs` has the size of each file in each pack, and they lie under `address`."""
    waiting = {f"{LIBRARIES}/{name}": pack for pack, files in packs.items() for name in files}
    for folder in {path.rpartition("/")[0] for path in waiting}:
        FS.mkdirTree(folder)
    for path in waiting:
        FS.create(path)

    def fill(pack: str) -> None:
        body, start = memoryview(_fetch(address + pack)), 0
        for name, size in packs[pack].items():
            FS.writeFile(f"{LIBRARIES}/{name}", to_js(body[start : start + size]))
            waiting.pop(f"{LIBRARIES}/{name}", None)
            start += size

    def notice(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" or event == "import":  # the second names a compiled module's file
            path = arguments[event == "import"]
            if isinstance(path, str | os.PathLike) and (pack := waiting.get(os.path.abspath(path))):
                fill(pack)

    sys.addaudithook(notice)


def _fetch(address: str) -> bytes:
    """The pack at `address`, decompressed.

    An import cannot await. The kernel has its own thread, so to wait here freezes no page.
    """
    request = XMLHttpRequest.new()
    request.open("GET", address, False)
    request.responseType = "arraybuffer"
    with suppress(JsException):  # which leaves the status at 0
        request.send()
    if request.status == 200:
        with suppress(zstd.ZstdError):  # a network's filter may send a page of its own
            return zstd.decompress(request.response.to_bytes())
    raise ConnectionError(
        f"part of a library could not be fetched from {address}. See that you are online, "
        "and run the cell again. If that fails too, save your work and reload the page."
    )
