"""The member register."""

from ui.kit.feature import Feature, PageSpec
from ui.membership.forms import REGISTER_VERBS
from ui.membership.page import RegisterPage

FEATURE = Feature(
    pages=(
        PageSpec("member-register", "Member register", RegisterPage, beside=("best", "trades")),
    ),
    verbs=REGISTER_VERBS,
)
