"""Trading away from the lit book: registration and mid-price crossing."""

from terminal.protocol.offbook import mid_price

AnyCommand = mid_price.CancelMidOrder

AnyRecord = mid_price.MidPrice
