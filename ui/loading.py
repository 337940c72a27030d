"""Loads libraries in the order that the window needs them: prices first, and then charts."""

import builtins
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from time import monotonic

_SLICE_SECONDS = 0.02


def load_for_prices() -> None:
    # PySide reads the source of each module that is imported, for its `__feature__`, unused here.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    # httpx does without its own command line, which would load rich and pygments.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    # httpx leaves the last two until its first request.
    for name in ("terminal.pricing.valuation", "httpcore", "anyio._backends._asyncio"):
        with suppress(ModuleNotFoundError):
            import_module(name)


class ChartLoader:
    """pyqtgraph would stall prices for 0.4 s, so it is loaded a slice at a time."""

    def __init__(self) -> None:
        self._steps = _chart_steps()

    def work(self) -> bool:
        """Returns whether more is left."""
        end = monotonic() + _SLICE_SECONDS
        return any(monotonic() > end for _ in self._steps)


def _chart_steps() -> Iterator[object]:
    # A chart's own page reports a library that cannot be loaded.
    with suppress(ImportError):
        yield import_module("numpy")
        # Half the time goes in PySide building each of its classes, as pyqtgraph asks for them all.
        for part in ("QtCore", "QtGui", "QtWidgets"):
            module = import_module(f"PySide6.{part}")
            for name in dir(module):
                yield getattr(module, name, None)
        for name in ("PySide6.QtSvg", "PySide6.QtOpenGLWidgets", "pyqtgraph"):
            yield import_module(name)
