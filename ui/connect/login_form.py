"""Where a served venue is, and who is logging in."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from terminal.client.failures import Blame, VenueError
from terminal.client.remote import is_exposed, parse_address
from terminal.client.saved_venues import SavedVenue
from terminal.protocol.wire import DEFAULT_PORT
from ui.kit.buttons import Button
from ui.kit.fields import Field
from ui.kit.widgets import Label, captioned, column, restyle, row

_ADDRESS_HINT = f"venue.example:{DEFAULT_PORT}"
_EXPOSED = "Not encrypted: anyone on the network can read your password and your trades."


class LoginForm(QWidget):
    def __init__(self, submit: Callable[[], object]) -> None:
        super().__init__()
        self.address = Field("Address", _ADDRESS_HINT, characters=46)
        self.user = Field("User")
        self.password = Field("Password")
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self.authority = Field("Certificate authority", "Only a private one")
        self.warning = Label(tone="warning", wrap=True)
        self._fields = (self.address, self.user, self.password, self.authority)
        for field in self._fields:
            field.submitted.connect(submit)
            field.textEdited.connect(lambda: self.mark(None))
        self.address.textChanged.connect(self._warn)
        self.setLayout(
            column(
                captioned("Address, then any standby after a comma", self.address),
                row(captioned("User", self.user), captioned("Password", self.password)),
                column(
                    Label(self.authority.name, "caption"),
                    row(self.authority, Button("Browse…", self._browse)),
                    gap=2,
                ),
                self.warning,
                None,
                gap=8,
            )
        )

    def load(self, venue: SavedVenue) -> None:
        """The password goes, so that one venue's is never sent to another."""
        for field, text in zip(
            self._fields, (venue.url, venue.user, "", venue.authority), strict=True
        ):
            field.setText(text)
        self.mark(None)

    def value(self) -> SavedVenue:
        url = parse_address(self.address.text())
        for field in (self.user, self.password):
            if field.blank:
                raise VenueError(f"The {field.name.lower()} is blank", "password")
        authority = self.authority.text().strip()
        return SavedVenue(url, self.user.text().strip(), authority and _in_full(authority))

    def take_focus(self) -> None:
        next((each for each in self._fields[:2] if each.blank), self.password).take_focus()

    def mark(self, blame: Blame | None) -> None:
        login = self.user if self.user.blank else self.password
        blamed = {"address": self.address, "certificate": self.authority, "password": login}
        wrong = blamed.get(blame or "")
        for field in self._fields:
            restyle(field, "wrong", field is wrong)
        if wrong:
            wrong.take_focus()

    def _warn(self) -> None:
        try:
            self.warning.say(_EXPOSED if is_exposed(parse_address(self.address.text())) else "")
        except VenueError:
            self.warning.say("")

    def _browse(self) -> None:
        """Not modal, so that the market behind it can still be reached."""
        kinds = "Certificates (*.pem *.crt *.cer);;All files (*)"
        picker = QFileDialog(self, self.authority.name, filter=kinds)
        picker.setFileMode(QFileDialog.FileMode.ExistingFile)
        picker.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        picker.fileSelected.connect(self.authority.setText)
        picker.show()


def _in_full(path: str) -> str:
    try:
        return str(Path(path).expanduser().absolute())
    except RuntimeError:
        raise VenueError(f"There is no home folder as in {path}", "certificate") from None
