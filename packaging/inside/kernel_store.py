"""Keeps the compiled kernels inside the installation. Numba imports this module when it meets the first kernel.

Numba's own places will not do: it passes over a folder that it cannot write to, and it ties a frozen program's cache
to the bytes of the executable, which signing changes.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching

import cellstudio
from cellstudio.version import __version__

_STORE = Path(cellstudio.__file__).parent / "compiled"


class Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._function, self._py_file = function, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(_STORE / self._function.__module__.removeprefix("cellstudio.solvers."))

    def get_source_stamp(self) -> str:
        return __version__  # the store is only ever replaced together with the code

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


def _save_if_allowed(cache: Any, signature: Any, compiled: Any) -> None:
    """A kernel that `warm_up` missed must still run for a user who cannot write here. The checks fail on the notice."""
    if os.environ.get("CELLSTUDIO_PREPARE"):
        _save(cache, signature, compiled)
        return
    print(f"cellstudio: had to compile {compiled.fndesc.qualname}.", file=sys.stderr)
    with suppress(OSError):
        _save(cache, signature, compiled)


_save = caching.Cache.save_overload
caching.Cache.save_overload = _save_if_allowed
