"""Commitments (EBM 4.11) and the order-to-trade ratio (EBM 7.1): a firm's own, or everyone's."""

from decimal import Decimal

from terminal.protocol.making.record import ALLOCATED, MonthRecord
from terminal.protocol.reports import Holds
from terminal.protocol.supervision.traffic import OrderRatio
from terminal.protocol.words import counted
from terminal.reports.source import Row, Source, Table

_WHOSE = {"Day": Holds.DATE, "Firm": Holds.TEXT, "Market": Holds.TEXT}
COMMITMENTS = {
    **_WHOSE,
    "Group": Holds.TEXT,
    "Bonds met": Holds.WHOLE,
    "Bonds needed": Holds.WHOLE,
    "Result": Holds.TEXT,
    "Basis": Holds.TEXT,
}
ORDER_RATIO = {**_WHOSE, "Orders": Holds.WHOLE, "Trades": Holds.WHOLE, "Ratio": Holds.DECIMAL}


def commitments(source: Source) -> Table:
    rows: list[Row] = [
        {
            "Day": result.day,
            "Firm": month.firm,
            "Market": source.market_name(month.market),
            "Group": "Allocated bonds" if group == ALLOCATED else group,
            "Bonds met": score.met,
            "Bonds needed": score.needed,
            "Result": "Met" if score.passed else "Missed",
            "Basis": "Illustrative" if result.illustrative else "Measured",
        }
        for month in source.archive.latest(MonthRecord)
        if source.may_see(month.firm)
        for result in month.days
        if source.first <= result.day <= source.last
        for group, score in result.groups.items()
    ]
    rows.sort(key=lambda row: str(row["Day"]))
    return Table(rows, f"{sum(row['Result'] == 'Met' for row in rows):,} of {len(rows):,} met")


def order_ratio(source: Source) -> Table:
    """A running venue adds today's counts of simulated firms, which are not stored."""
    archive = source.archive
    days = archive.at_day_end(OrderRatio, source.first, source.last)
    if source.last == archive.day:
        days += [(archive.day, ratio) for ratio in source.records.all(OrderRatio)]
    ratios = {(day, each.key): each for day, each in days if source.may_see(each.firm)}
    rows: list[Row] = [
        {
            "Day": day,
            "Firm": each.firm,
            "Market": source.market_name(each.market),
            "Orders": each.orders,
            "Trades": each.trades,
            "Ratio": Decimal(f"{each.ratio:.2f}"),
        }
        for (day, _), each in sorted(ratios.items())
    ]
    orders, trades = (sum(getattr(r, n) for r in ratios.values()) for n in ("orders", "trades"))
    return Table(rows, f"{counted(orders, 'order')} and {counted(trades, 'trade')}")
