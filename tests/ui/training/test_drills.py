"""Drills taken by clicks and keys alone, reading each answer off the screen."""

import re
from decimal import Decimal

from PySide6.QtWidgets import QFileDialog

from terminal.client.progress import Progress
from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import Leg, RequestQuotes, Rfq, RfqKind
from terminal.rules.training.catalogue import built_in_drills
from tests.scenario import BUND
from tests.ui.driver import Trader, table
from ui.help.pointer import area_of, find_control
from ui.help.why import Why
from ui.kit.dialogs import NameDialog
from ui.training.coach import Coach


class Trainee(Trader):
    def __init__(self, floor, title):
        """Waits for the drill's window, and begins."""
        windows = floor.terminal.windows
        floor.until(
            lambda: title in windows[-1].windowTitle() and not floor.terminal.drill_starting
        )
        super().__init__(floor, windows[-1])
        self.panel = self.context.service(Coach).panel or floor.until(
            lambda: self.context.service(Coach).panel
        )
        self.coach = self.panel.step_view
        self.until(self.panel.begin.hasFocus)
        self.press("Return")

    def at_step(self, name):
        self.until(lambda: self.coach.step and self.coach.step.id == name)
        self.floor.settle(1)
        assert not self.coach.step.page or not area_of(self.coach.pointer.target).isEmpty()
        return self.coach.task.text()

    def answer(self, figure):
        assert self.coach.answer.hasFocus()
        self.type(self.coach.answer, str(figure))
        self.press("Return")

    def choose(self, words):
        (button,) = [b for b in self.coach.choice_buttons if words in b.accessibleName()]
        self.click(button)

    def depth(self):
        return table(self.page("depth").grid)

    def order(self, level, side, size, kind="Fill and kill"):
        self.click_cell(self.page("depth").grid, str(level), side)
        ticket = self.page("order-ticket")
        self.click(self.find(kind, ticket))
        self.type(ticket.amount, size)
        self.press("Return")
        if ticket.bar.confirm.isVisible():
            self.press("Ctrl+Return")

    def debrief(self):
        self.until(lambda: self.window.spaces.current.spec.name == "learn")
        return self.page("debrief")


def read_the_book(me):
    me.at_step("bid")
    best, second = me.depth()[:2]
    me.answer("soon")
    me.until(lambda: "Type a figure" in me.coach.feedback.text())
    me.click(me.coach.hint)
    me.until(me.coach.hints.isVisible)
    me.answer(best["Bid"])
    me.at_step("spread")
    me.answer(int((Decimal(best["Ask"]) - Decimal(best["Bid"])) * 100))
    me.at_step("yield")
    me.press("Down")
    while "cost less" not in me.window.focusWidget().accessibleName():
        assert me.window.focusWidget() in me.coach.choice_buttons
        me.press("Tab")
    me.press("Return")
    me.at_step("depth")
    me.answer(Decimal(best["A.Size"]) + Decimal(second["A.Size"]))
    me.at_step("buy")
    me.order(0, "Ask", "1")
    assert "below the minimum" in me.status
    me.order(0, "Ask", "2")


def choose_the_kind_of_order(me):
    me.at_step("some")
    me.order(1, "Ask", "10")
    me.at_step("rest")
    me.choose("Cancelled")
    size = me.at_step("all").split("exactly ")[1].split()[0]
    me.order(1, "Bid", size, "Fill or kill")
    me.at_step("again")
    me.pause()
    me.order(1, "Bid", size, "Fill or kill")


def hide_the_size(me):
    total, price, shown = re.search(
        r"Offer (\S+) of .* at (\S+), with only (\S+)", me.at_step("hide")
    ).groups()
    me.press("Q")
    me.focus(me.find("Quote the bid"))
    me.press("Space")
    for field, text in (("Ask price", price), ("Ask size", total), ("Ask visible", shown)):
        me.type(me.find(field), text)
    me.press("Return")
    me.at_step("shown")
    me.answer(me.until(lambda: (size := me.depth()[0]["A.Size"]) != f"{shown[:-1]}.0" and size))
    me.at_step("predict")
    me.command("clock ×20")
    me.focus(me.coach.answer)
    me.answer(shown)
    me.at_step("jump")
    me.focus(me.find("Ask price"))
    me.press("Down")
    me.press("Return")


def check_that_what_drills_point_at_exists(me):
    """For every shipped drill of this seat. A window for that alone would cost seconds."""
    files = [file for file in built_in_drills() if file.drill.seat == me.context.firm]
    for page, control in sorted({(s.page, s.control) for file in files for s in file.drill.steps}):
        assert not page or page in me.window.spaces.pages
        if control:
            assert find_control(me.context, page, control).accessibleName() == control
    return len(files)


def test_drills_are_passed_in_the_window_and_the_market_is_as_it_was_left(open_floor, tmp_path):
    floor = open_floor(speed=1)
    home = floor.seat("EU1", (1366, 768))
    checked = check_that_what_drills_point_at_exists(home)
    legs = (Leg(BUND, Side.BUY, 5_000_000),)
    home.context.send(RequestQuotes("bv-cash", RfqKind.OUTRIGHT, legs, ("MM1",)), "An RFQ")
    home.command("learn with a drill")
    drills = home.page("drills")
    (broken := tmp_path / "mine.toml").write_text("format = 1\ntitle = 7\n")
    drills.open_file(broken)
    assert "line 2" in drills.problem.text()
    home.press("Return")

    me = Trainee(floor, "Reading")
    assert not home.window.isVisible() and not list(me.view.all(Rfq))
    floor.until(lambda: home.context.session.pulse.speed == 0)
    read_the_book(me)
    debrief = me.debrief()
    assert (debrief.kept.debrief.score, debrief.kept.debrief.hints) == (100, 1)
    (fill,) = table(debrief.grids["My trades"])
    assert fill["Size"] == "2.0" and fill["Against mid"].startswith("−")
    assert len(debrief.chart.fills["buy"].data) == 1 and len(table(debrief.grids["Timeline"])) > 4
    me.click(me.find("Why? Minimum sizes and increments"))
    assert me.window.findChild(Why).source.text() == "MTS Italy rules, article 4"

    folder = me.context.settings._path.parent
    me.click(me.find("Next drill"))
    me = Trainee(floor, "Fill and kill")
    choose_the_kind_of_order(me)
    assert me.debrief().kept.debrief.score == 100
    floor.until(lambda: not folder.exists())

    checked += check_that_what_drills_point_at_exists(me)

    me.command("learn with a drill")
    me.click_cell(me.page("drills").grid, "hidden-size")
    me.click(me.find("Start on a new seed"))
    me = Trainee(floor, "Hidden size")
    hide_the_size(me)
    assert me.debrief().kept.debrief.score == 100 and me.debrief().kept.debrief.seed != 1
    assert (me.window.width(), me.window.height()) == (1366, 768)
    assert checked + check_that_what_drills_point_at_exists(me) == len(built_in_drills())

    me.click(me.find("Back to the market"))
    floor.until(lambda: home.context.session.pulse.speed == 1)
    assert floor.terminal.windows == [home.window] and not floor.terminal.finished.is_set()
    assert [rfq.deadline is not None for rfq in home.view.all(Rfq)] == [True]
    assert [row["Result"] for row in table(drills.grid)][:2] == ["Passed", "Passed"]
    assert len(Progress(floor.folder).attempts) == 3

    home.click(home.find("Save my record…"))
    home.type(home.window.findChild(NameDialog).field, "A. Trainee")
    home.press("Return")
    dialog = home.window.findChild(QFileDialog)
    dialog.selectFile(str(tmp_path / "record.pdf"))
    dialog.accept()
    floor.until(lambda: home.was_told("Saved"))
    assert (tmp_path / "record.pdf").read_bytes().startswith(b"%PDF")
