"""Cancellations, notices, messages, and the operator."""

from ui.kit.feature import Feature

FEATURE = Feature()
