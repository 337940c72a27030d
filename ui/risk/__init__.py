"""Positions, limits, curves, the calculator and alerts."""

from ui.kit.feature import Feature, PageSpec
from ui.kit.roles import is_member
from ui.risk.desk import RiskDesk
from ui.risk.positions import PositionsPage

FEATURE = Feature(
    pages=(PageSpec("positions", "Positions", PositionsPage, is_member, pinned=True),),
    services=(RiskDesk,),
)
