"""Makes trainees' logins, and shows their passwords the one time that they exist."""

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QPlainTextEdit

from terminal.client.class_results import parse_users
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.classroom import ClassLogin
from terminal.protocol.words import counted
from ui.classroom.trainer import require_trainer
from ui.grid.columns import Column
from ui.grid.export import table_text
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.page import Dialog
from ui.kit.widgets import Label, column, row

_COLUMNS: list[Column[ClassLogin]] = [
    Column("User", 18, lambda login: login.user, bold=True, grows=True),
    Column("Firm", 5, lambda login: login.firm, tone="muted"),
    Column("Password", 16, lambda login: login.password),
]


class LoginsDialog(Dialog):
    def __init__(self, context: Context, users: str = "") -> None:
        super().__init__(context, "Logins for the class")
        self._made: dict[str, ClassLogin] = {}
        self._busy = False
        self.words = Label(
            "One name on a line. Each trainee gets a firm of their own. A name that is already in"
            " the class gets a new password.",
            wrap=True,
        )
        self.names = QPlainTextEdit(users)
        self.names.setAccessibleName("Trainees' names")
        self.names.setTabChangesFocus(True)
        self.grid = Grid(context, "class-logins", _COLUMNS, ComputedRows(lambda: self._made))
        self.grid.shows_prices = False
        self.problem = Label(tone="bad", wrap=True)
        self.make = GuardedButton(context, "Make logins", self._make, self._check, look="solid")
        self.make.hint = "Ctrl+Enter"
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(self.make.click)
        self.copy, self.save = Button("Copy all", self._copy), Button("Save…", self.grid.export)
        buttons = row(self.copy, self.save, None, Button("Close", self.close), self.make)
        self.fill(column(self.words, self.names, self.grid, self.problem, buttons))
        for later in (self.grid, self.copy, self.save):
            later.hide()
        self.resize(480, 420)
        self.names.setFocus()

    def refresh(self) -> None:
        self.grid.refresh()

    def done(self, result: int) -> None:
        # Closed now, it would lose passwords that the venue has already set.
        if not self._busy:
            super().done(result)

    def _check(self) -> None:
        require_trainer(self.context)
        if self._busy or self._made:
            raise Refused(Reason.STATE, "The venue is making the logins")

    def _make(self) -> None:
        self._busy = True
        self.context.session.spawn(self._enrol())

    async def _enrol(self) -> None:
        try:
            made = await self.context.session.enrol(parse_users(self.names.toPlainText()))
        except PlainError as error:
            self.problem.say(str(error))
            return
        finally:
            self._busy = False
        self._made = {login.user: login for login in made.logins}
        self.problem.say("")
        self.words.say(
            f"{counted(len(self._made), 'login')} made. Hand the passwords out now: they are kept"
            " nowhere, and go when you close this.",
            "warning",
        )
        for widget in (self.names, self.make, self.grid, self.copy, self.save):
            widget.setVisible(widget.isHidden())
        self.grid.setFocus()

    def _copy(self) -> None:
        QApplication.clipboard().setText(table_text(_COLUMNS, self._made.values(), "\t"))
        self.context.shell.announce(f"Copied {counted(len(self._made), 'login')}", "good")
