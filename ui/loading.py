"""Loads what the window needs while the venue starts, since doing it later would stall prices."""

import builtins
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

# httpx leaves the last two until its first request.
_SLOW_MODULES = ("pyqtgraph", "terminal.pricing.valuation", "httpcore", "anyio._backends._asyncio")


@contextmanager
def loading() -> Iterator[None]:
    # PySide reads the source of each module that is imported, for its `__feature__`, unused here.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    # httpx does without its own command line, which would load rich and pygments.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    # It is all kept, so looking for garbage would only cost time.
    gc.disable()
    try:
        for name in _SLOW_MODULES:
            with suppress(ModuleNotFoundError):
                import_module(name)
        yield
    finally:
        gc.freeze()
        gc.enable()
