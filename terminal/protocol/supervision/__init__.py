"""Cancellations, market controls, the operator's acts, notices and messages."""

from terminal.protocol.supervision import acts, cases, notices, spreads, stoppages, traffic

AnyCommand = (
    cases.RequestCancellation
    | cases.RequestAmendment
    | cases.AnswerCase
    | cases.WithdrawCase
    | cases.AnswerPoll
    | cases.DeclinePoll
    | notices.SendMessage
    | notices.ReadMessages
    | acts.SuspendTrading
    | acts.ResumeTrading
    | acts.SuspendParticipant
    | acts.ResumeParticipant
    | acts.ExcludeParticipant
    | acts.PullParticipant
    | acts.DelayOpening
    | acts.ExtendDay
    | acts.SetThresholds
    | acts.SetThrottle
    | acts.SetMethod
    | acts.ClosePoll
    | acts.DecideCase
    | acts.RevealIdentities
    | acts.DeclareIncident
    | acts.EndIncident
    | acts.CancelIncidentTrades
    | acts.ListGreyBond
    | acts.IssueBond
    | acts.WithdrawBond
    | acts.PostNotice
)

AnyRecord = (
    cases.Case
    | cases.Poll
    | cases.CancellationMethod
    | spreads.SpreadSamples
    | spreads.DailySpreads
    | stoppages.Stoppage
    | stoppages.Thresholds
    | traffic.ThrottleRate
    | traffic.OrderRatio
    | notices.Notice
    | notices.Incident
    | notices.Message
    | acts.ActRecord
)
