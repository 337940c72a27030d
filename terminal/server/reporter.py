"""Has each report made by another process, so that no report can hold up the venue."""

import asyncio
import logging
from contextlib import suppress

import msgspec
from starlette.exceptions import HTTPException

from terminal.program import HOME, own_command
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.traffic import OrderRatio
from terminal.reports.job import REFUSED, Job
from terminal.rules.reports import check_report
from terminal.server.host import Host
from terminal.server.identity import Identity
from terminal.server.problems import too_many

LONGEST_SECONDS = 120
_MOST_WAITING_PER_USER = 3

log = logging.getLogger(__name__)


class Reporter:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._turn = asyncio.Lock()
        self._waiting: list[Identity] = []

    async def make(self, who: Identity, request: ReportRequest) -> bytes:
        """Returns its JSON. One report is made at a time, which leaves the venue a core."""
        ledger = self._host.ledger
        try:
            check_report(ledger.table(Participant)[who.firm], request, ledger.day)
        except Refused as refused:
            if refused.refusal.code is Reason.ROLE:
                raise HTTPException(403, str(refused)) from None
            raise
        if self._waiting.count(who) >= _MOST_WAITING_PER_USER:
            raise too_many(f"{who.user} is already waiting for other reports", 5)
        self._waiting.append(who)
        try:
            async with asyncio.timeout(LONGEST_SECONDS), self._turn:
                return await _run(self._job(who, request))
        except TimeoutError:
            cause = f"The report was not ready in {LONGEST_SECONDS} s: ask for fewer days"
            raise Refused(Reason.SIZE, cause, field="from") from None
        finally:
            self._waiting.remove(who)

    def _job(self, who: Identity, request: ReportRequest) -> Job:
        host, ledger = self._host, self._host.ledger
        host.flush()
        ratios = ledger.all(OrderRatio) if request.name is ReportName.ORDER_RATIO else ()
        unstored = (*ledger.all(Rulebook), *ratios)
        return Job(
            host.journal.store.address, who.firm, request, ledger.now, host.practice, unstored
        )


async def _run(job: Job) -> bytes:
    pipe = asyncio.subprocess.PIPE
    worker = await asyncio.create_subprocess_exec(
        *own_command("report-job"),
        cwd=HOME,
        stdin=pipe,
        stdout=pipe,
        stderr=pipe,
    )
    try:
        answer, complaints = await worker.communicate(msgspec.json.encode(job))
    finally:
        if worker.returncode is None:
            with suppress(ProcessLookupError):
                worker.kill()
            await worker.wait()
    if worker.returncode == REFUSED:
        refusal = msgspec.json.decode(answer, type=Refusal)
        raise Refused.again(refusal)
    if worker.returncode:
        log.error("report_failed", extra={"cause": complaints.decode(errors="replace")[-2000:]})
        raise HTTPException(503, "The report could not be made; the venue has logged why")
    return answer
