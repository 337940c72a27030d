"""A trainer runs a class of three from the window, on a served practice venue."""

import csv
from contextlib import closing

import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from terminal.client.remote import RemoteVenue
from terminal.client.saved_venues import SavedVenue
from terminal.client.session import Session
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.training.drill import DrillState, FinishDrill
from terminal.rules.training.catalogue import find_drill
from terminal.store.logins import Login, Logins
from tests.hosting import PASSWORD, QUICK_HASH
from tests.processes import ServedProcess
from tests.ui.driver import Trader, table
from ui.classroom.logins import LoginsDialog
from ui.training.coach import Coach


@pytest.fixture
def served(tmp_path):
    venue = ServedProcess(tmp_path / "served", "--at", "07:00")
    with closing(Logins(tmp_path / "served")) as logins:
        logins.add([Login("trainer", "OPS", False, QUICK_HASH)])
    venue.start()
    yield venue
    venue.kill()


def make_logins(trainer):
    trainer.click(trainer.find("Make logins for a class…"))
    dialog = trainer.window.findChild(LoginsDialog)
    dialog.names.setPlainText("anna\ntrainer")
    trainer.click(dialog.make)
    trainer.until(lambda: "already a login 'trainer'" in dialog.problem.text())
    dialog.names.setPlainText("anna\n\nTrainee Two; cleo\n")
    trainer.click(dialog.make)
    trainer.until(dialog.copy.isVisible)
    trainer.click(dialog.copy)
    dialog.close()
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()[1:]]
    return {user: password for user, _, password in rows}


def test_a_trainer_runs_a_drill_for_three_and_exports_the_results(served, floor, tmp_path):
    url = floor.until(served.url)

    def window(user, password):
        return Trader(floor, floor.run(floor.terminal.log_in(SavedVenue(url, user), password)))

    def session(user, password):
        floor.run((venue := RemoteVenue(url)).log_in(user, password))
        return floor.keep(Session(venue.connect))

    trainer = window("trainer", PASSWORD)
    controls = trainer.page("class-controls")
    assert "make their logins first" in controls.drill.start.accessibleDescription()
    passwords = make_logins(trainer)
    assert list(passwords) == ["anna", "Trainee.Two", "cleo"]
    anna = window("anna", passwords.pop("anna"))
    two, cleo = (session(*login) for login in passwords.items())

    controls.drill.drills.choose("fak-or-fok")
    trainer.type(controls.drill.seed, "1.5")
    assert "Seed must be a whole number" in controls.drill.start.accessibleDescription()
    trainer.type(controls.drill.seed, "7")
    trainer.click(controls.drill.start)
    board = trainer.page("scoreboard")
    trainer.until(lambda: [row["Result"] for row in table(board.grid)] == ["Working"] * 3)
    anna.until(lambda: anna.context.service(Coach).panel)
    assert anna.view.get(DrillState, "TR1").seed == 7
    assert "still running" in controls.drill.start.accessibleDescription()

    floor.settle()
    anna.click(anna.find("Skip"))
    floor.run(cleo.send(FinishDrill()).wait())
    trainer.until(lambda: board.summary.text().count("1 of 3 finished"))
    # The second step asks about the order that she skipped, so it is left out.
    trainer.until(lambda: [row["Step"] for row in table(board.grid)] == ["3", "1", "1"])

    trainer.click(controls.speeds[0])
    trainer.until(lambda: two.pulse.speed == 0 and controls.speeds[0].isChecked())
    assert "No trainee is a Dealer" in controls.injections.rfqs.accessibleDescription()
    trainer.click(controls.injections.shock)
    trainer.until(lambda: trainer.was_told("+10 bp over 20 s › Done"))
    trainer.click(controls.injections.halt)
    anna.until(lambda: [each.market for each in anna.view.all(Stoppage)] == ["italy-cash"])

    trainer.click(controls.drill.end)
    trainer.until(lambda: board.summary.text().startswith("0 of 3 passed"))
    (first, *_) = table(trainer.page("trainees").grid)
    assert (first["Ready"], first["To retake"]) == ("Not yet", board.board.title)

    trainer.click(trainer.find("Export the class's results…"))
    chooser = trainer.window.findChild(QFileDialog)
    chooser.fileSelected.emit(str(out := tmp_path / "results.csv"))
    trainer.until(lambda: trainer.was_told("Exported 3 rows"))
    chooser.close()
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    assert {(row["Seed"], row["Result"]) for row in rows} == {("7", "Not passed")}

    trainer.type(controls.drill.seed, "8")
    trainer.click(controls.drill.start)
    trainer.until(lambda: board.boards.count() == 2)
    board.boards.setCurrentIndex(1)
    trainer.click_cell(board.grid, "TR3")
    trainer.click(board.debrief)
    debrief = trainer.until(
        lambda: trainer.window.spaces.current.has("debrief") and trainer.page("debrief")
    )
    assert debrief.name.text().endswith("seed 7 · In class, as cleo")

    alone = floor.seat("OPS").page("class-controls")
    assert "a venue that trainees can log in to" in alone.closed.text()
    assert not alone.drill.start.isEnabled() and not alone.injections.shock.isEnabled()


def test_a_trainer_runs_a_file_of_their_own_and_sends_its_dealers_rfqs(served, floor, tmp_path):
    url = floor.until(served.url)
    trainer = Trader(floor, floor.run(floor.terminal.log_in(SavedVenue(url, "trainer"), PASSWORD)))
    controls = trainer.page("class-controls")
    floor.run((venue := RemoteVenue(url)).log_in("anna", make_logins(trainer)["anna"]))
    anna = floor.keep(Session(venue.connect))

    (path := tmp_path / "ours.toml").write_text("title = ", "utf-8")
    trainer.click(controls.drill.own)
    chooser = trainer.window.findChild(QFileDialog)
    chooser.fileSelected.emit(str(path))
    assert "ours.toml" in controls.drill.problem.text()
    built_in = find_drill("hidden-size")
    path.write_text(built_in.text.replace(built_in.drill.title, "Our icebergs", 1), "utf-8")
    chooser.fileSelected.emit(str(path))
    chooser.close()
    trainer.click(controls.drill.start)
    trainer.until(lambda: [each.title for each in anna.view.all(DrillState)] == ["Our icebergs"])

    trainer.type(controls.injections.count, "2")
    trainer.type(controls.injections.rfq_seconds, "0")
    trainer.until(controls.injections.rfqs.isEnabled)
    trainer.click(controls.injections.rfqs)
    trainer.until(lambda: len(anna.view.table(Rfq)) == 2)
