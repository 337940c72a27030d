"""The member register, and the operator's acts on it."""

from terminal.protocol.membership import acts, register

AnyCommand = (
    acts.AdmitFirm
    | acts.AmendFirm
    | acts.SetRole
    | acts.RegisterTrader
    | acts.RemoveTrader
    | acts.RecordResignation
    | acts.WithdrawResignation
    | acts.ImposeSanction
)

AnyRecord = register.Membership | register.Trader | register.Sanction
