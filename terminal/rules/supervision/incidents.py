"""Declaring a major market incident, and cancelling the trades it hit (EBM 4.9, 4.10)."""

from datetime import datetime, time

from terminal.protocol.day import TradingDay
from terminal.protocol.limits import LONGEST_LIST
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.acts import (
    ALL_MARKETS,
    CancelIncidentTrades,
    DeclareIncident,
    EndIncident,
)
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.words import clock_words, counted, date_words
from terminal.rules.phases import rome_time
from terminal.rules.supervision.cancellation import AnyTrade
from terminal.rules.supervision.decisions import find_trade, stands
from terminal.rules.supervision.scopes import place_words


def declare_incident(records: Records, act: DeclareIncident, now: datetime) -> str:
    place = place_words(records, act.market)
    day = records.table(TradingDay)[""].day
    if not rome_time(day, time.min) <= act.start <= now:
        cause = f"The start must be on {date_words(day)}, and not in the future"
        raise Refused(Reason.DATE, cause, field="start")
    if act.end and not act.start <= act.end <= now:
        cause = "The end must not be before the start, nor in the future"
        raise Refused(Reason.DATE, cause, field="end")
    for other in records.all(Incident):
        if not (act.end or other.end) and (other.market or ALL_MARKETS) == act.market:
            cause = f"An incident on {place} is already in progress"
            raise Refused(Reason.STATE, cause, field="market")
    period = f"to {clock_words(act.end)}" if act.end else "until it is ended"
    return f"Declare a major incident on {place} from {clock_words(act.start)} {period}"


def end_incident(records: Records, act: EndIncident, now: datetime) -> str:
    incident = _find_incident(records, act.incident_id)
    if incident.end:
        raise Refused(Reason.STATE, f"The incident ended at {clock_words(incident.end)}")
    return f"End incident {incident.incident_id} on {incident.subject}"


def cancel_incident_trades(records: Records, act: CancelIncidentTrades, now: datetime) -> str:
    incident = _find_incident(records, act.incident_id)
    if not act.trade_ids:
        raise Refused(Reason.MALFORMED, "Choose at least one trade", field="trade_ids")
    if len(act.trade_ids) > LONGEST_LIST:
        cause = f"Choose at most {LONGEST_LIST:,} trades at a time, not {len(act.trade_ids):,}"
        raise Refused(Reason.MALFORMED, cause, field="trade_ids")
    trades = [find_trade(records, each, "trade_ids") for each in dict.fromkeys(act.trade_ids)]
    for trade in trades:
        if not stands(trade):
            cause = f"Trade {trade.trade_id} is already cancelled"
            raise Refused(Reason.STATE, cause, field="trade_ids")
    outside = sum(not falls_within(trade, incident) for trade in trades)
    words = f"Cancel {counted(len(trades), 'trade')} for incident {incident.incident_id}"
    return f"{words}, {outside:,} of them outside its market or period" if outside else words


def falls_within(trade: AnyTrade, incident: Incident) -> bool:
    in_period = incident.start <= trade.at <= (incident.end or trade.at)
    return in_period and incident.market in ("", trade.market)


def _find_incident(records: Records, incident_id: str) -> Incident:
    if incident := records.get(Incident, incident_id):
        return incident
    raise Refused(Reason.UNKNOWN, f"There is no incident {incident_id!r}", field="incident_id")
