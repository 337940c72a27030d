"""Makes any report from a venue's journal."""

import sys
from collections.abc import Callable

import msgspec

from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.membership.register import Membership, Trader
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.reports import Holds, Report, ReportName
from terminal.reports import audit, conduct, confirmations, market, settlement
from terminal.reports.job import REFUSED, Job
from terminal.reports.sides import day_of
from terminal.reports.source import Source, Table
from terminal.rules.permissions import find_participant
from terminal.rules.reference import reference_records
from terminal.rules.reports import KINDS, check_report
from terminal.store.archive import open_archive
from terminal.store.places import store_from

MOST_ROWS = 500_000

_TABLES: dict[ReportName, tuple[dict[str, Holds], Callable[[Source], Table]]] = {
    ReportName.CONFIRMATIONS: (confirmations.CASH_COLUMNS, confirmations.cash_confirmations),
    ReportName.REPO_CONFIRMATIONS: (confirmations.REPO_COLUMNS, confirmations.repo_confirmations),
    ReportName.SETTLEMENT: (settlement.COLUMNS, settlement.settlement),
    ReportName.DAILY_LIST: (market.DAILY_LIST, market.daily_list),
    ReportName.REPO_DAILY_LIST: (market.REPO_DAILY_LIST, market.repo_daily_list),
    ReportName.STATISTICS: (market.STATISTICS, market.statistics),
    ReportName.COMMITMENTS: (conduct.COMMITMENTS, conduct.commitments),
    ReportName.ORDER_RATIO: (conduct.ORDER_RATIO, conduct.order_ratio),
    ReportName.EXECUTION_QUALITY: (market.EXECUTION_QUALITY, market.execution_quality),
    ReportName.REPO_EXECUTION_QUALITY: (market.REPO_QUALITY, market.repo_execution_quality),
    ReportName.AUDIT_TRAIL: (audit.AUDIT_TRAIL, audit.audit_trail),
}


def make_report(job: Job) -> Report:
    request, records = job.request, Records()
    columns, make = _TABLES[request.name]
    with open_archive(store_from(job.store)) as archive:
        for record in (*reference_records(), *job.unstored):
            records.put(record)
        for kind in (Participant, Instrument, Membership, Trader):
            for record in archive.latest(kind):
                records.put(record)
        viewer = find_participant(records, job.firm)
        first, last = check_report(viewer, request, archive.day)
        table = make(Source(archive, records, viewer, first, last, request.trade))
    if len(table.rows) > MOST_ROWS:
        cause = f"The report would have over {MOST_ROWS:,} rows: ask for fewer days"
        raise Refused(Reason.SIZE, cause, field="from")
    if request.trade:
        # One answer for a rival's trade and for none, or a deferred trade could be probed for.
        if not table.rows:
            raise Refused(Reason.UNKNOWN, f"You have no trade {request.trade!r}", field="trade")
        first = last = day_of(request.trade)
    return Report(
        name=request.name,
        title=KINDS[request.name].title,
        firm=viewer.code,
        first=first,
        last=last,
        made=job.now or archive.now,
        practice=job.practice or archive.practised_since(first),
        columns=columns,
        rows=msgspec.to_builtins([[row.get(title) for title in columns] for row in table.rows]),
        totals=table.totals,
        note=KINDS[request.name].note,
    )


def run_job() -> None:
    """In a process of its own: a job comes in, and the report or a refusal goes out."""
    job = msgspec.json.decode(sys.stdin.buffer.read(), type=Job)
    try:
        sys.stdout.buffer.write(msgspec.json.encode(make_report(job)))
    except PlainError as error:
        refusal = error.refusal if isinstance(error, Refused) else Refusal(Reason.STATE, str(error))
        sys.stdout.buffer.write(msgspec.json.encode(refusal))
        sys.exit(REFUSED)
