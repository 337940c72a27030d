"""Plays a drill to find the mistakes that reading it cannot."""

from terminal.protocol.base import Record
from terminal.protocol.errors import PlainError
from terminal.protocol.training.debrief import Debrief
from terminal.protocol.training.drill import StepKind, StepStatus
from terminal.protocol.words import counted
from terminal.rules.training.catalogue import DrillFile
from terminal.rules.training.mistakes import Mistake
from terminal.training.attempt import Attempt
from terminal.training.players import ModelPlayer, Player
from terminal.training.rehearsal import Rehearsal


def prove(reference: list[Record], file: DrillFile, seeds: int) -> str:
    """Says what was shown, or raises with the place and cause of the first fault."""
    steps, first = file.drill.steps, file.drill.seed
    unmodelled = [step.id for step in steps if step.kind is StepKind.ACT and not step.model]
    lowest = 100
    for seed in range(first, first + seeds):
        attempt = Rehearsal(reference, file, seed).play(ModelPlayer)
        if mistake := _first_fault(attempt, whole=not unmodelled):
            raise PlainError(f"{file.locate(mistake)} (seed {seed})")
        lowest = min(lowest, _debrief(attempt).score)
    idle = _debrief(Rehearsal(reference, file, first).play(Player))
    if idle.passed:
        cause = f"a trainee who does nothing passes, with {idle.score}"
        raise PlainError(file.locate(Mistake("pass_mark", cause)))
    if unmodelled:
        return f"no mistake found, but not proved passable: {unmodelled[0]!r} has no model moves"
    return (
        f"passable. The model player scores {'at least ' * (seeds > 1)}{lowest} on"
        f" {counted(seeds, 'seed')}, and the idle player {idle.score}"
    )


def _first_fault(attempt: Attempt, *, whole: bool) -> Mistake | None:
    """After a missed step, later ones may lack what they need, which is no fault of theirs."""
    debrief = _debrief(attempt)
    ends = [step.visit.status for step in attempt.steps]
    missed = ends.index(StepStatus.MISSED) if StepStatus.MISSED in ends else None
    for fault in attempt.faults:
        if missed is None or fault.step <= missed:
            return Mistake(f"steps[{fault.step}].{fault.key}", fault.cause)
    if not whole:
        return None
    if missed is not None:
        cause = "the model player did not complete this step"
        opened = attempt.steps[missed].visit.opened
        if refused := [met for met in debrief.refusals if opened and met.at >= opened]:
            cause += f"; its {refused[0].command} was refused: {refused[0].refusal}"
        return Mistake(f"steps[{missed}]", cause)
    if not debrief.passed:
        place, mark = next((n, mark) for n, mark in enumerate(debrief.marks) if not mark.met)
        cause = f"the model player fails the drill with {debrief.score}, missing this goal"
        return Mistake(f"goals[{place}]", f"{cause}: {mark.reason}")
    return None


def _debrief(attempt: Attempt) -> Debrief:
    assert attempt.debrief
    return attempt.debrief
