"""Every act of the operator is restated in words, and asks for its reason, before it is sent."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.acts import Act
from terminal.rules.supervision.messages import LONGEST_TEXT
from terminal.rules.supervision.operator import check_act, check_operator, describe_act
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field
from ui.kit.page import Dialog
from ui.kit.roles import is_operator
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import Item, captioned, column, framed


class ActDialog(Dialog):
    """`make` reads the form. `doubt` says why an act needs a second confirmation, if it does."""

    def __init__(
        self,
        context: Context,
        title: str,
        make: Callable[[], Act],
        *form: Item,
        readers: str = "Reason, which everyone is told",
        doubt: Callable[[Any], str] = lambda _: "",
    ) -> None:
        super().__init__(context, title)
        self._make, self._doubt = make, doubt
        self._needed = 0
        self.reason = Field("Reason", characters=62)
        self.reason.setMaxLength(LONGEST_TEXT)
        sheet = framed(column(*form, captioned(readers, self.reason), gap=8), "sheet")
        self.bar = SendBar(context, sheet, "Confirm", self._draft, Button("Close", self.close))
        self.bar.confirm.say("Yes, go ahead")
        self.bar.done.connect(self.close)
        self.fill(column(sheet, self.bar, gap=10))
        fields = [field for field in sheet.findChildren(Field) if field.isVisibleTo(self)]
        next(field for field in fields if field.blank and not field.placeholderText()).setFocus()

    def refresh(self) -> None:
        self.bar.refresh()
        # The form and the words change in height, and a dialog does not follow by itself.
        if (needed := self.heightForWidth(self.width())) != self._needed:
            self._needed = needed
            self.resize(self.width(), needed)

    def _draft(self) -> Draft:
        context, act = self.context, replace(self._make(), reason=self.reason.text())
        if self.reason.blank:
            cause = f"{describe(context, act)}. Give a reason first"
            raise Refused(Reason.MALFORMED, cause, field="reason")
        words = check_act(context.view, context.firm, act, context.session.now())
        return Draft(act, words, doubts=list(filter(None, [self._doubt(act)])))


def describe(context: Context, act: Act) -> str:
    context.session.require_live()
    return describe_act(context.view, context.firm, act, context.session.now())


def act_verb(
    title: str,
    subject: type,
    make: Callable[[Any], Act],
    *,
    readers: str = "Reason, which everyone is told",
    doubt: str = "",
    **more: Any,
) -> Verb:
    """An act that its subject settles entirely, so that only the reason is asked for."""

    def run(context: Context, row: Any) -> None:
        dialog = ActDialog(
            context, title, lambda: make(row), readers=readers, doubt=lambda _: doubt
        )
        dialog.show()

    def check(context: Context, row: Any) -> None:
        describe(context, make(row))

    return Verb(f"{title}…", run, subject, check, shown_to=is_operator, **more)


def form_verb(
    title: str,
    build: Callable[[Context, Any], Dialog],
    subject: type | None = None,
    least: Callable[[Context, Any], Act] | None = None,
    **more: Any,
) -> Verb:
    """An act with a form. It is enabled if the `least` that the form could ask for is allowed."""

    def check(context: Context, row: Any) -> None:
        context.session.require_live()
        check_operator(context.view, context.firm)
        if least:
            describe(context, least(context, row))

    def run(context: Context, row: Any) -> None:
        build(context, row).show()

    return Verb(f"{title}…", run, subject, check, shown_to=is_operator, **more)
