"""The connect dialog, on a real served venue with a private authority."""

import socket
from contextlib import closing

import pytest
import trustme
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from terminal.client import remote
from terminal.client.saved_venues import SavedVenue
from terminal.client.session import Link
from terminal.store.logins import Login, Logins
from tests.hosting import PASSWORD, QUICK_HASH
from tests.processes import ServedProcess
from tests.ui.driver import Trader
from ui.connect.chooser import Chooser
from ui.connect.dialog import open_first


@pytest.fixture
def served(tmp_path):
    authority, pem = trustme.CA(), tmp_path / "venue.pem"
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    venue = ServedProcess(
        tmp_path / "served", "--at", "09:00", "--no-simulation", "--tls-cert", pem
    )
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    venue.authority = str(tmp_path / "ca.pem")
    with closing(Logins(tmp_path / "served")) as venue.logins:
        venue.logins.add([Login("anna", "PT1", False, QUICK_HASH)])
        venue.start()
        yield venue
        venue.kill()


def chooser_over(trader):
    trader.press("Ctrl+O")
    return trader.until(lambda: [c for c in trader.window.findChildren(Chooser) if c.isVisible()])[
        0
    ]


def test_each_mistake_is_named_and_then_the_venue_opens_and_is_remembered(
    served, floor, monkeypatch
):
    trader = floor.seat("MM1")
    url = floor.until(served.url)
    chooser = chooser_over(trader)
    form = chooser.form

    def complaint(**typed):
        for name, text in typed.items():
            trader.type(getattr(form, name), text)
        trader.click(chooser.go)
        floor.until(chooser.go.isEnabled)
        marked = [name for name in vars(form) if getattr(getattr(form, name), "name", None)]
        wrong = [name for name in marked if getattr(form, name).property("wrong")]
        return f"{wrong[0]}: {chooser.problem.text()}"

    trader.type(form.address, "http://venue.example")
    assert "Not encrypted" in form.warning.text()
    assert complaint(address="<b>a</b>").startswith("address: '<b>a</b>' is not an address")
    assert complaint(address=url) == "user: The user is blank"
    assert "authority: The venue's certificate is not" in complaint(user="ANNA", password="guess")
    assert complaint(authority=served.authority).startswith("password: The user name or the")
    with monkeypatch.context() as patch:
        patch.setattr(remote, "PROTOCOL_VERSION", 0)
        trader.click(chooser.go)
        floor.until(lambda: "this terminal needs an upgrade" in chooser.problem.text())
    assert (form.address.text(), form.user.text(), form.warning.text()) == (url, "ANNA", "")

    trader.type(form.password, PASSWORD)
    trader.press("Return")
    floor.until(lambda: floor.terminal.saved_venues.all())
    window = floor.terminal.windows[1]
    assert window.windowTitle() == f"PT1 · {url.removeprefix('https://')} · Bestpage"
    assert floor.terminal.saved_venues.all() == [SavedVenue(url, "anna", served.authority)]

    served.logins.revoke_all("anna")
    floor.until(lambda: "Ctrl+O" in window.status.text())
    assert "log in again" in window.context.session.trouble
    anna = Trader(floor, window)
    chooser = chooser_over(anna)
    floor.until(chooser.form.password.hasFocus)
    QTest.keyClicks(chooser.form.password, PASSWORD)
    anna.press("Return")
    floor.until(lambda: window not in floor.terminal.windows)
    assert [each.context.session.link for each in floor.terminal.windows] == [Link.LIVE] * 2

    floor.terminal.windows[1].close()
    floor.until(lambda: not served.logins.holders())
    kept = b"".join(path.read_bytes() for path in floor.folder.rglob("*.json"))
    assert PASSWORD.encode() not in kept


def test_a_window_moves_to_another_of_its_addresses_without_logging_in(served, floor):
    trader, first = floor.seat("MM1"), floor.until(served.url)
    with socket.create_server(("127.0.0.1", 0)) as free:
        second = f"127.0.0.1:{free.getsockname()[1]}"
    chooser = chooser_over(trader)
    typed = {"address": f"https://{second},{first}", "user": "anna", "password": PASSWORD}
    for name, text in (typed | {"authority": served.authority}).items():
        trader.type(getattr(chooser.form, name), text)
    trader.click(chooser.go)
    (saved,) = floor.until(floor.terminal.saved_venues.all)
    window = floor.terminal.windows[1]
    assert saved.url == f"https://{second}, {first}"

    served.kill()
    served.port = int(second.partition(":")[2])
    served.start()
    floor.until(lambda: f"The venue at {second} has taken over" in window.status.text())
    assert window.windowTitle() == f"PT1 · {second} · Bestpage"
    assert [each["event"] for each in served.events()].count("login") == 1


def test_the_first_dialog_forgets_a_venue_opens_practice_or_ends_the_terminal(floor):
    terminal = floor.terminal
    terminal.saved_venues.remember(SavedVenue("https://venue.example:8750", "anna"))
    dialog = open_first(terminal, None)
    chooser = dialog.findChild(Chooser)
    assert chooser.venues.currentItem().text() == "anna at venue.example"
    QTest.mouseClick(chooser.forget, Qt.MouseButton.LeftButton)
    assert (terminal.saved_venues.all(), chooser.form.address.text()) == ([], "")

    QTest.keyClick(chooser.venues, Qt.Key.Key_Up)
    chooser.seat.choose("EU1")
    QTest.keyClick(chooser.venues, Qt.Key.Key_Return)
    floor.until(lambda: not dialog.isVisible())
    assert [window.context.firm for window in terminal.windows] == ["EU1"]
    assert not terminal.finished.is_set()

    QTest.keyClick(open_first(terminal, None), Qt.Key.Key_Escape)
    assert terminal.finished.is_set()
