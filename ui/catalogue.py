"""Everything that the terminal offers."""

from ui import (
    blotters,
    bondvision,
    cash,
    classroom,
    connect,
    files,
    help,
    making,
    membership,
    offbook,
    repo,
    repo_rfq,
    reports,
    risk,
    supervision,
    training,
)
from ui.shell import practice

FEATURES = (
    cash.FEATURE,
    blotters.FEATURE,
    bondvision.FEATURE,
    offbook.FEATURE,
    making.FEATURE,
    repo.FEATURE,
    repo_rfq.FEATURE,
    risk.FEATURE,
    supervision.FEATURE,
    membership.FEATURE,
    files.FEATURE,
    reports.FEATURE,
    connect.FEATURE,
    practice.FEATURE,
    training.FEATURE,
    classroom.FEATURE,
    help.FEATURE,
)
