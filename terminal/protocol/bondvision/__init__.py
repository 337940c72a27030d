"""RFQ, click-to-trade and allocation: dealers trading with their clients."""

from terminal.protocol.bondvision import allocation, composite, inventory, results, rfq

AnyCommand = (
    rfq.RequestQuotes
    | rfq.AnswerRfq
    | rfq.PassRfq
    | rfq.StartExecution
    | rfq.AcceptQuote
    | rfq.ExtendExecution
    | rfq.ConfirmQuote
    | rfq.CancelRfq
    | inventory.ShowInventory
    | inventory.WithdrawInventory
    | inventory.SendExecutableOrder
    | inventory.AnswerExecutableOrder
    | inventory.CancelExecutableOrder
    | allocation.Allocate
)

AnyRecord = (
    rfq.Rfq
    | rfq.RfqQuote
    | rfq.Acceptance
    | results.RfqResult
    | inventory.InventoryQuote
    | inventory.ExecutableOrder
    | allocation.Allocation
    | composite.BondVisionMid
)
