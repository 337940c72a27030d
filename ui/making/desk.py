"""The quote sheet at work, whether or not its page is open."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from terminal.client.making.editing import Editor
from terminal.client.making.pricer import Pricer
from terminal.client.making.protection import USUAL_PROTECTION, Protection
from terminal.client.making.quoter import Quoter
from terminal.client.making.rows import SheetRow
from terminal.client.making.sheet import Change, Sheet
from terminal.client.making.stored import read_rows
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import counted
from terminal.rules.permissions import refusal_of
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Waiting
from ui.risk.desk import RiskDesk

SHEET = "quote-sheet"


@dataclass(frozen=True)
class Question:
    """A change that waits for a second confirmation. Until then the quotes stay as they are."""

    words: str
    change: Change
    start: bool


class QuoteDesk(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.pricer = Pricer(context.view, context.firm)
        self.editor = Editor(self.pricer)
        self.sheet = Sheet(self.pricer, context.vet)
        self.quoter = Quoter(
            self.sheet,
            context.session.send,
            lambda isin, size: context.service(RiskDesk).portfolio.bpv(isin, size),
        )
        self.question: Question | None = None
        self.alarm = ""
        """Why quoting stopped by itself, until the trader has seen it."""
        self.selection: Callable[[], list[str]] = list
        self._key = f"quote-sheet/{context.firm}"
        self.sheet.rows = read_rows(context.settings.get(self._key, list, []))
        self.quoter.protection = context.settings.get(
            f"protection/{context.firm}", Protection, USUAL_PROTECTION
        )
        self._saved = self.sheet.version

    def set_rows(self, rows: Iterable[SheetRow], *, keep_others: bool = True) -> None:
        """Loads rows, switched off. If one is bad it raises `Refused`, and nothing changes."""
        self.question = None
        self.sheet.set_rows(rows, keep_others=keep_others)

    def protect(self, protection: Protection) -> None:
        self.quoter.protection = protection
        self.context.settings.put(f"protection/{self.context.firm}", protection)
        self.context.settings.save()

    def change(
        self, rows: Sequence[SheetRow], words: str, *, start: bool = False, ask: bool = False
    ) -> None:
        """Raises `Refused` and changes nothing, or applies it, or leaves it as the `question`."""
        self.question = None
        change = self._checked(rows, start)
        if ask or change.doubts:
            self.question = Question(words, change, start)
        else:
            self._commit(change, words)

    def confirm(self) -> None:
        """The market has moved meanwhile, so a doubt of a new kind is asked about again."""
        question, self.question = self.question, None
        if question:
            asked = question.change
            change = self._checked(asked.rows, question.start)
            unforeseen = change.warned > asked.warned or (change.doubts and not asked.doubts)
            if unforeseen or change.crossing - asked.crossing:
                self.question = Question(question.words, change, question.start)
            else:
                self._commit(change, question.words)

    def stop(self, keys: Sequence[str]) -> None:
        self.question = None
        self.sheet.stop(keys)

    def remove(self, keys: Sequence[str]) -> None:
        self.question = None
        self.sheet.remove(keys)

    def tick(self) -> None:
        context, sheet = self.context, self.sheet
        running = set(sheet.runs)
        lost = refusal_of(context.session.require_live) if running else None
        trouble = f"The feed was {context.session.link}" if lost else ""
        if tripped := self.quoter.tick(context.monotonic(), trouble):
            context.shell.pull_all()
            self._raise_alarm(f"Protection pulled everything: {tripped}")
        elif stopped := sorted(running - sheet.runs.keys()):
            first = context.bond_name(sheet.rows[stopped[0]].isin)
            which = counted(len(stopped), "row") if stopped[1:] else first
            self._raise_alarm(f"{which} switched off. {sheet.notes[stopped[0]]}")
        if sheet.runs:
            context.flags[SHEET] = f"QUOTING {len(sheet.runs)}"
        else:
            context.flags.pop(SHEET, None)
        if self._saved != sheet.version:
            self._saved = sheet.version
            context.settings.put(self._key, list(sheet.rows.values()))

    def waiting(self) -> Iterable[Waiting]:
        if self.alarm:
            seen = Answer("Seen", self.acknowledge)
            yield Waiting("quote-sheet-alarm", "Quote sheet", self.alarm, None, SHEET, (seen,))

    def acknowledge(self) -> None:
        self.alarm = ""

    def pull(self) -> None:
        self.question = None
        self.sheet.stop(self.sheet.runs, "Pull all", cancel=False)

    def _checked(self, rows: Sequence[SheetRow], start: bool) -> Change:
        if start or any(row.key in self.sheet.runs for row in rows):
            self.context.session.require_live()
        change = self.sheet.propose(rows, start=start)
        if start and not change.starting:
            # The rows are kept, so that each shows what it lacks.
            self.sheet.commit(change)
            first = next(iter(change.left_off.values()), None)
            raise Refused.again(first) if first else Refused(Reason.STATE, "Nothing to quote")
        return change

    def _commit(self, change: Change, words: str) -> None:
        self.sheet.commit(change)
        if change.starting:
            self.alarm = ""
        if left := len(change.left_off):
            self.context.shell.announce(f"{words}; {counted(left, 'row')} stayed off", "warning")
        else:
            self.context.shell.announce(words)

    def _raise_alarm(self, words: str) -> None:
        self.question, self.alarm = None, words
        self.context.shell.announce(words, "bad")
