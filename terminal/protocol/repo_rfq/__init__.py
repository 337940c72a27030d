"""Repo away from the book: RFQ, axes and registration."""

from terminal.protocol.repo_rfq import axes, registration, rfq

AnyCommand = (
    rfq.RequestRepoQuotes
    | axes.ShowAxe
    | axes.WithdrawAxe
    | registration.RegisterRepo
    | registration.RegisterRepoFromBest
)

AnyRecord = rfq.RepoRfq | rfq.RepoRfqResult | axes.Axe | registration.RepoRegistration
