"""The market maker's quote sheet and commitments."""

from ui.kit.feature import Feature

FEATURE = Feature()
