"""Drills, their debriefs, and the classroom."""

from terminal.protocol.training import classroom, debrief, drill

AnyCommand = (
    drill.BeginDrill
    | drill.NextStep
    | drill.SkipStep
    | drill.AnswerQuestion
    | drill.TakeHint
    | drill.FinishDrill
    | classroom.StartClassDrill
    | classroom.EndClassDrill
    | classroom.InjectShock
    | classroom.InjectHalt
    | classroom.InjectRfqs
)

AnyRecord = drill.DrillState | debrief.Debrief | classroom.Trainee | classroom.Scoreboard
