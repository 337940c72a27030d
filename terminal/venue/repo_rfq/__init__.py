"""Repo RFQ, axes and registration. Each has the life of its cash counterpart."""

from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.desk import Desk
from terminal.venue.offbook.registration import Registrations
from terminal.venue.repo import RepoDesks
from terminal.venue.repo_rfq.axes import Axes
from terminal.venue.repo_rfq.registration import RepoRegistrations
from terminal.venue.repo_rfq.requests import RepoRequests


def desks(repo: RepoDesks, rfqs: RfqLife, registrations: Registrations) -> list[Desk]:
    return [
        RepoRequests(rfqs, repo.register),
        Axes(rfqs.ledger),
        RepoRegistrations(registrations, repo.register, repo.books),
    ]
