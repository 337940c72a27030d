"""What reaches a running venue from a file: bonds, index values and allocations."""

from terminal.protocol.imports import allocations, reference

AnyCommand = reference.ImportBonds | reference.ImportIndexValues | allocations.AllocateMany

AnyRecord = reference.IndexValues
