"""Positions, limits, curves, the calculator and alerts."""

from ui.kit.feature import Feature

FEATURE = Feature()
