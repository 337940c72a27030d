"""Every command and every record."""

from terminal.protocol import (
    bondvision,
    book,
    day,
    directory,
    imports,
    making,
    membership,
    offbook,
    publication,
    repo,
    repo_rfq,
    risk,
    rulebook,
    supervision,
    trades,
    training,
)
from terminal.protocol.base import type_name

AnyCommand = (
    book.EnterQuote
    | book.CancelQuote
    | book.SuspendQuote
    | book.ResumeQuote
    | book.SuspendAll
    | book.ResumeAll
    | book.PullAll
    | book.SendOrder
    | day.Wait
    | day.Abandon
    | day.SetSpeed
    | day.MoveClock
    | day.SkipAhead
    | bondvision.AnyCommand
    | making.AnyCommand
    | membership.AnyCommand
    | offbook.AnyCommand
    | supervision.AnyCommand
    | imports.AnyCommand
    | risk.AnyCommand
    | repo.AnyCommand
    | repo_rfq.AnyCommand
    | training.AnyCommand
)

AnyRecord = (
    rulebook.Rulebook
    | directory.Participant
    | directory.Instrument
    | directory.Listing
    | day.TradingDay
    | day.MarketStatus
    | book.Quote
    | book.Order
    | book.Depth
    | trades.Trade
    | trades.Print
    | trades.Statistics
    | bondvision.AnyRecord
    | making.AnyRecord
    | membership.AnyRecord
    | publication.AnyRecord
    | offbook.AnyRecord
    | supervision.AnyRecord
    | imports.AnyRecord
    | risk.AnyRecord
    | repo.AnyRecord
    | repo_rfq.AnyRecord
    | training.AnyRecord
)

RECORD_TYPES = {type_name(kind): kind for kind in AnyRecord.__args__}
