"""Choosing a venue, and logging in."""

from ui.kit.feature import Feature

FEATURE = Feature()
