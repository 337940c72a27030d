"""Registration and mid-price crossing."""

from ui.kit.feature import Feature

FEATURE = Feature()
