"""A trainee's record as PDF: where they stand in each drill, then the marks behind it."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime

from terminal.protocol.training.progress import Kept, best_of
from terminal.protocol.words import counted, date_words
from terminal.reports.fonts import BOLD, PLAIN
from terminal.reports.pdf import GREY, INK, LEFT, RED, Sheet, new_canvas

_COLUMNS = (LEFT, 320, 385, 425, 475)
_REASONS = 110


def training_record_pdf(
    name: str, syllabus: Mapping[str, str], attempts: Sequence[Kept], made: datetime
) -> bytes:
    """`syllabus` is the title of each drill that is expected, by name. Others tried are added."""
    titles = dict(syllabus)
    for each in attempts:
        titles.setdefault(each.drill, f"{each.debrief.title} (from a file)")
    tries = {drill: [each for each in attempts if each.drill == drill] for drill in titles}
    passed = sum(any(each.debrief.passed for each in found) for found in tries.values())
    out = io.BytesIO()
    canvas = new_canvas(out, "Training record")
    sheet = Sheet(
        canvas,
        f"Made on {_day(made)} from the trainee's own progress file. Every market in a drill is"
        " simulated. This is not a certificate of MTS.",
    )
    sheet.begin(f"Training record: {name}")
    summary = f"{passed} of {counted(len(titles), 'drill')} passed"
    sheet.write(f"{summary}, in {counted(len(attempts), 'attempt')}.", LEFT, 12, then=34)
    _row(sheet, ("Drill", "Result", "Best", "Tries", "On"), BOLD, then=7)
    sheet.rule()
    for drill, title in titles.items():
        if best := best_of(tries[drill]):
            figures = (str(best.debrief.score), str(len(tries[drill])), _day(best.taken))
            _row(sheet, (title, best.result, *figures))
        else:
            _row(sheet, (title, "Not tried"), colour=GREY)
    for drill, title in titles.items():
        if best := best_of(tries[drill]):
            _drill(sheet, title, best, tries[drill])
    sheet.end()
    canvas.save()
    return out.getvalue()


def _drill(sheet: Sheet, title: str, best: Kept, attempts: Sequence[Kept]) -> None:
    sheet.skip(16, keeping=120)
    sheet.heading(title)
    sheet.write(f"Best attempt. {best.debrief.verdict}", LEFT, 10)
    for mark in best.debrief.marks:
        sheet.skip(0, keeping=44)
        colour = INK if mark.earned == mark.marks else RED
        sheet.write(f"{mark.earned} of {mark.marks}", LEFT, 10, BOLD, colour, then=0)
        sheet.write(mark.words, _REASONS, 10, then=13 if mark.reason else 18)
        if mark.reason:
            sheet.write(mark.reason, _REASONS, 9, colour=GREY)
    for each in attempts:
        debrief = each.debrief
        facts = (
            f"{_day(each.taken)} {each.taken.astimezone():%H:%M}",
            f"{each.result}, {debrief.score} out of 100",
            each.where,
            f"seed {debrief.seed}",
            counted(debrief.hints, "hint"),
            counted(len(debrief.refusals), "refusal"),
        )
        sheet.skip(0, keeping=14)
        sheet.write(" · ".join(facts), LEFT, 9, colour=GREY, then=14)


def _row(
    sheet: Sheet, cells: Sequence[str], font: str = PLAIN, colour: str = INK, then: int = 18
) -> None:
    """The title comes last, since it alone may wrap."""
    sheet.skip(0, keeping=32)
    for text, x in zip(cells[1:], _COLUMNS[1:], strict=False):
        sheet.write(text, x, 10, font, colour, then=0)
    sheet.write(cells[0], LEFT, 10, font, colour, then, right=_COLUMNS[1] - 8)


def _day(at: datetime) -> str:
    return date_words(at.astimezone().date())
