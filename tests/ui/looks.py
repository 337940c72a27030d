"""Faults of layout that can be found without eyes, whatever the font."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from ui.kit.page import PULL_ALL_NAME

_CONTROLS = (QAbstractButton, QLineEdit, QComboBox, QAbstractItemView, QPlainTextEdit)


def controls(page):
    return [
        each
        for each in page.findChildren(QWidget)
        if isinstance(each, _CONTROLS) and not isinstance(each, QHeaderView) and each.isVisible()
    ]


def nameless(page):
    return [each for each in controls(page) if not each.accessibleName()]


def out_of_reach(page):
    """Neither Tab nor an arrow key comes to them. Pull all and Why? have keys of their own."""
    return [
        each.accessibleName()
        for each in controls(page)
        if not each.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not (isinstance(each, QAbstractButton) and each.group())
        and each.objectName() != PULL_ALL_NAME
        and each.accessibleName() != "Why?"
    ]


def bound_twice(window):
    """Qt runs neither of two shortcuts with the same keys."""
    shortcuts = window.findChildren(QShortcut, options=Qt.FindChildOption.FindDirectChildrenOnly)
    keys = Counter(each.key().toString() for each in shortcuts)
    return [key for key, count in keys.items() if key and count > 1]
