"""Repo: contracts, the book, credit, clearing and collateral."""

from terminal.protocol.repo import book, contracts, credit, trades

AnyCommand = (
    book.EnterRepoQuote
    | book.CancelRepoQuote
    | book.SuspendRepoQuote
    | book.ResumeRepoQuote
    | book.SendRepoOrder
    | credit.SetCreditLine
    | credit.AcceptMatch
    | credit.RefuseMatch
    | trades.AllocateCollateral
    | trades.AnswerAsAgent
    | trades.SetCcp
)

AnyRecord = (
    contracts.TermDates
    | book.RepoQuote
    | book.RepoOrder
    | book.RepoDepth
    | credit.CreditLine
    | credit.Match
    | trades.RepoTrade
    | trades.RepoPrint
    | trades.AgentRequest
    | trades.CcpStatus
)
