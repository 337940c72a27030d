"""The one reader: a source goes in, and what was understood of it comes out."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Generic, TypeVar

from terminal.files.cells import Sheet, shown
from terminal.files.fields import Columns, Field
from terminal.files.questions import Question, Questions
from terminal.files.source import Pace, Source, sheets_of, unpaced
from terminal.files.table import Line, Skipped, Table, fit
from terminal.protocol.day import TradingDay
from terminal.protocol.errors import PlainError
from terminal.protocol.records import Records

T = TypeVar("T")


class Subject(Generic[T]):
    """What one kind of file holds. It looks at the whole table first, and then reads each line."""

    fields: ClassVar[tuple[Field, ...]]
    naming: ClassVar[tuple[Field, ...]]
    """The cells that name a skipped row."""
    one_of: ClassVar[tuple[tuple[Field, ...], ...]] = ()
    """Each group needs a column for at least one of its fields."""

    def __init__(self, table: Table, questions: Questions, records: Records, firm: str) -> None:
        self.table, self.questions, self.records, self.firm = table, questions, records, firm
        self.today = records.table(TradingDay)[""]
        self.notes: list[str] = []
        self.survey()

    def survey(self) -> None:
        """Asks whatever the table leaves open."""

    def read(self, line: Line) -> T:
        """Raises `PlainError` to skip the line with that cause."""
        raise NotImplementedError

    def key(self, value: T) -> Hashable:
        """Rows with one key must agree."""
        raise NotImplementedError

    def review(self, taken: Mapping[int, T]) -> Iterator[tuple[int, str]]:
        """Row numbers to skip after all, with the cause, once every row has been seen."""
        return iter(())


@dataclass(frozen=True)
class Choices:
    """The user's corrections: a column by field, and an answer by question."""

    columns: Mapping[str, int | None] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Reading(Generic[T]):
    """`taken` is by row number. `missing` says which columns must still be chosen."""

    labels: list[str]
    columns: Columns
    questions: list[Question]
    missing: str = ""
    taken: dict[int, T] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]


def read(
    source: Source,
    kind: type[Subject[T]],
    records: Records,
    firm: str = "",
    choices: Choices | None = None,
    pace: Pace = unpaced,
) -> Reading[T]:
    """It changes nothing. It raises `PlainError` only for a source that holds no table at all."""
    choices = choices or Choices()
    questions = Questions(choices.answers)
    try:
        sheet = _sheet(sheets_of(source, questions, pace), kind, questions)
    except PlainError as error:
        raise PlainError(f"Cannot read {source.name}. {error}") from None
    table = Table(sheet, kind.fields, choices.columns)
    reading = Reading[T](table.labels, table.columns, [], _missing(kind, table.columns))
    if not reading.missing:
        table.sort_rows(pace)
        subject = kind(table, questions, records, firm)
        _read_lines(subject, reading)
        reading.notes = subject.notes
        if not table.headings:
            reading.notes.insert(0, "There are no headings, so columns were told by their cells.")
    reading.questions = list(questions.asked.values())
    return reading


def _sheet(sheets: list[Sheet], kind: type[Subject[T]], questions: Questions) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    best = max(sheets, key=lambda sheet: fit(sheet, kind.fields))
    doubt = f"Of {len(sheets)} sheets, “{best.name}” has the most columns that fit."
    named = {sheet.name: sheet for sheet in sheets}
    return named[questions.ask("sheet", "Sheet", doubt, {name: name for name in named}, best.name)]


def _missing(kind: type[Subject[T]], columns: Columns) -> str:
    groups = [*kind.one_of, *((each,) for each in kind.fields if each.required)]
    lacking = [group for group in groups if not any(each.name in columns for each in group)]
    return ", ".join(" or ".join(each.title for each in group) for group in lacking)


def _read_lines(subject: Subject[T], reading: Reading[T]) -> None:
    table, taken = subject.table, reading.taken
    causes: dict[int, str] = {}
    firsts: dict[Hashable, int] = {}
    for line in table.paced(table.lines, "Reading"):
        number = line.row.number
        try:
            value = subject.read(line)
        except PlainError as error:
            causes[number] = str(error)
            continue
        if (first := firsts.setdefault(subject.key(value), number)) == number:
            taken[number] = value
        elif value == taken[first]:
            causes[number] = f"It repeats row {first}"
        else:
            causes[number] = f"It disagrees with row {first}, so neither is taken"
            causes[first] = f"It disagrees with row {number}, so neither is taken"
    causes |= subject.review({n: value for n, value in taken.items() if n not in causes})
    skipped = list(table.skipped)
    for line in table.paced(table.lines, "Listing what was skipped"):
        if (cause := causes.get(number := line.row.number)) is not None:
            taken.pop(number, None)
            name = " ".join(shown(cell) for each in subject.naming if (cell := line.get(each)))
            skipped.append(Skipped(number, name, cause))
    reading.skipped = sorted(skipped)
