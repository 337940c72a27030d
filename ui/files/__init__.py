"""Importing from spreadsheets."""

from ui.kit.feature import Feature

FEATURE = Feature()
