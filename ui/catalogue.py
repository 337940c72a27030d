"""Everything that the terminal offers."""

from ui import blotters, bondvision, cash, connect, offbook, supervision
from ui.shell import practice

FEATURES = (
    cash.FEATURE,
    blotters.FEATURE,
    bondvision.FEATURE,
    offbook.FEATURE,
    supervision.FEATURE,
    connect.FEATURE,
    practice.FEATURE,
)
