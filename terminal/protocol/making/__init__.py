"""Market making: bulk quotes, and the commitments that a Market Maker is held to."""

from terminal.protocol.making import acts, bulk, record, today

AnyCommand = (
    bulk.BulkQuote
    | bulk.BulkCancel
    | acts.GrantExemption
    | acts.EndExemption
    | acts.DemoteMaker
    | acts.ReinstateMaker
)

AnyRecord = (
    bulk.BulkReport
    | today.TradingHours
    | today.Exemption
    | today.Tally
    | record.MonthRecord
    | record.Standing
    | record.BondAllocation
    | record.MonthlySpreads
)
