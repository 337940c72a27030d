"""The positions that each firm brings into the day."""

from terminal.protocol.risk import opening

AnyCommand = opening.SetOpeningPositions
AnyRecord = opening.OpeningPositions
