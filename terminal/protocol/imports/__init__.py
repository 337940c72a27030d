"""Reference data that reaches a running venue from a file: bonds and index values."""

from terminal.protocol.imports import reference

AnyCommand = reference.ImportBonds | reference.ImportIndexValues

AnyRecord = reference.IndexValues
