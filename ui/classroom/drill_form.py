"""Chooses a drill, built in or the trainer's own, and starts it for the class."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from terminal.client.entry import parse_whole
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.classroom import LARGEST_SEED, EndClassDrill, StartClassDrill
from terminal.protocol.words import counted
from terminal.rules.training.catalogue import DrillFile, built_in_drills, load_drill
from terminal.rules.training.classroom import check_start, require_running
from ui.classroom.trainer import require_trainer
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.fields import Field, Picker
from ui.kit.widgets import Label, column, row
from ui.training.drills_page import ask_for_drill_file


class DrillForm(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._files = {file.source: file for file in built_in_drills()}
        self.drills: Picker[str] = Picker("Class drill")
        policy = QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        self.drills.setSizeAdjustPolicy(policy)
        self.about, self.problem = Label(tone="muted", wrap=True), Label(tone="bad", wrap=True)
        self.seed = Field("Seed", characters=8)
        self.own = Button("Open a file…", lambda: ask_for_drill_file(context, self.open_file))
        self.start = GuardedButton(
            context, "Start for everyone", self._start, self._command, look="solid"
        )
        self.start.hint = "Moves the venue to the drill's time on the next trading day"
        self.end = GuardedButton(context, "End and mark", self._end, self._check_end)
        self.end.hint = "Marks those still working on what they have done so far"
        seed = row(Label("Seed", "caption"), self.seed, None, self.own)
        buttons = row(self.start, self.end)
        self.setLayout(column(self.drills, self.about, seed, buttons, self.problem))
        self._offer()

    @property
    def file(self) -> DrillFile:
        return self._files[self.drills.value or ""]

    def refresh(self) -> None:
        drill = self.file.drill
        self.about.say(f"{drill.summary} About {counted(drill.minutes, 'minute')}.")
        self.seed.setPlaceholderText(str(drill.seed))
        self.problem.setVisible(bool(self.problem.text()))

    def open_file(self, path: Path) -> bool:
        try:
            file = load_drill(path)
        except PlainError as error:
            self.problem.say(str(error))
            return False
        self.problem.say("")
        self._files[file.source] = file
        self._offer()
        self.drills.choose(file.source)
        return True

    def _offer(self) -> None:
        numbered = enumerate(self._files.items(), 1)
        self.drills.offer({source: f"{n}. {file.drill.title}" for n, (source, file) in numbered})

    def _command(self) -> StartClassDrill:
        require_trainer(self._context)
        check_start(self._context.view)
        if any(isinstance(sent.command, StartClassDrill) for sent in self._context.unsettled):
            raise Refused(Reason.STATE, "The drill is starting")
        file = self.file
        seed = None if self.seed.blank else parse_whole(self.seed.text(), "Seed", 0, LARGEST_SEED)
        lines = tuple(file.text.splitlines()) if file.own else ()
        return StartClassDrill(file.name, seed, lines)

    def _start(self) -> None:
        # Its author may have changed it since it was opened.
        if not self.file.own or self.open_file(Path(self.file.source)):
            self._context.send_once(self._command(), f"Start “{self.file.drill.title}”")

    def _check_end(self) -> None:
        require_trainer(self._context)
        require_running(self._context.view)

    def _end(self) -> None:
        self._context.send_once(EndClassDrill(), "End the drill")
