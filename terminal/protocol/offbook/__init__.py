"""Trading away from the lit book: registration and mid-price crossing."""

from terminal.protocol.offbook import mid_price, registration

AnyCommand = (
    registration.RegisterTrade
    | registration.RegisterFromBest
    | registration.AcceptRegistration
    | registration.CounterRegistration
    | registration.RejectRegistration
    | registration.WithdrawRegistration
    | mid_price.SendMidOrder
    | mid_price.CancelMidOrder
    | mid_price.ResumeMidOrder
)

AnyRecord = registration.Registration | mid_price.MidOrder
