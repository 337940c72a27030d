"""RFQ, click-to-trade and allocation: dealers trading with their clients."""

from terminal.protocol.bondvision import allocation, composite

AnyCommand = allocation.Allocate

AnyRecord = composite.BondVisionMid
