"""What the public is told, and what is held back from it."""

from terminal.protocol.publication import held

AnyRecord = held.HeldPrint
