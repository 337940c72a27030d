"""A line of the timeline for each event that matters."""

from typing import Any

from terminal.protocol.directory import Instrument
from terminal.protocol.words import counted, size_words
from terminal.training.diary import Event
from terminal.training.screen import Screen

_VERBS = {"buy": "Bought", "sell": "Sold"}
_ORDERS = {"fak": "Fill and kill", "fok": "Fill or kill", "aon": "All or nothing"}


def narrate(screen: Screen, event: Event, first: bool) -> tuple[bool, str] | None:
    """Whether it was the trainee's doing, and its words. `first` is set for a new thing."""
    it, firm = event.fields, screen.firm
    known = screen.ledger.get(Instrument, it.get("isin", ""))
    bond = known.name if known else it.get("name") or it.get("repo", "")
    deal = f"{size_words(it['size'])} {bond}" if "size" in it else ""
    own: tuple[str, ...]
    match event.kind:
        case "order":
            terms = f"{_ORDERS[it['kind']]} to {it['side']} {deal} at {it['price']}"
            return True, f"{terms}: {it['status']}"
        case "trade" if first:
            return True, f"{_VERBS[it['side']]} {deal} at {it['price']}"
        case "repo_trade" if first:
            verb = "Lent" if it["side"] == "buy" else "Borrowed"
            return True, f"{verb} cash: {deal} at {it['rate']}%"
        case "repo_trade" if it["allocation"] == "allocated":
            return True, f"Named the collateral for {deal}"
        case "trade" | "repo_trade" if it["status"] != "done":
            return False, f"The trade in {deal} was {it['status']}"
        case "quote":
            return _quote(it, bond)
        case "rfq" if first:
            request = f"{it['kind']} RFQ with {counted(len(it['legs']), 'leg')}"
            if it["client"] == firm:
                return True, f"Sent {counted(it['asked'], 'dealer')} the {request}"
            return False, f"{it['client']} sent the {request}"
        case "rfq_quote" if it["dealer"] == firm and it["status"] in ("live", "passed"):
            prices = " / ".join(str(price) for price in it["prices"] if price is not None)
            return (
                True,
                f"Quoted {it['client']} {prices}" if prices else f"Passed on {it['client']}",
            )
        case "rfq_result" if it["client"] != firm:
            return False, f"The RFQ from {it['client']}: {it['answers'][0]['outcome']}"
        case "executable_order" if first:
            return it["client"] == firm, f"Order to {it['side']} {deal} at {it['price']}"
        case "executable_order":
            own = ("cancelled",) if it["client"] == firm else ("accepted", "rejected")
            return it["status"] in own, f"The order in {bond} was {it['status']}"
        case "allocation":
            parts = ", ".join(f"{name} {size_words(size)}" for name, size in it["parts"].items())
            return it["client"] == firm, f"Allocated {parts}"
        case "registration":
            state = "reported" if it["status"] == "open" else it["status"]
            proposed = it["proposals"][-1]["by"] == it["side"]
            own = ("reported", "withdrawn") if proposed else ("registered", "rejected")
            return state in own, f"The trade in {deal} at {it['price']} was {state}"
        case "cancellation" if first:
            return it["requester"] == firm, f"Request to cancel {deal}: {it['ground']}"
        case "cancellation":
            return False, it["outcome"] or f"The request is {it['status']}"
        case "halt":
            state = f"stopped: {it['reason']}" if it["active"] else "resumed"
            return False, f"{it['subject']} {state}"
        case "phase":
            return False, f"The {it['phase']} phase began"
    return None


def _quote(it: dict[str, Any], bond: str) -> tuple[bool, str]:
    if it["status"] != "live":
        why = f": {it['note']}" if it["note"] else ""
        state = "is suspended" if it["status"] == "suspended" else "has ended"
        return not why, f"The quote on {bond} {state}{why}"
    sides = [
        f"{name} {size_words(side['size'])} at {side['price']}"
        for name in ("bid", "ask")
        if (side := it[name])
    ]
    return True, f"Quoting {bond}: {', '.join(sides)}"
