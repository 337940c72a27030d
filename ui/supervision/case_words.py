"""A case in words, as each of its parties and the operator would put it."""

from terminal.protocol.base import Side
from terminal.protocol.supervision.cases import Case, CaseStatus, Ground, Poll, Reply
from terminal.protocol.supervision.terms import Method
from terminal.protocol.trades import CCP
from terminal.protocol.words import size_words
from ui.kit.context import Context
from ui.repo.parts import SIDE_WORDS

STATUS_TONES = {
    CaseStatus.ASKED: "warning",
    CaseStatus.POLLING: "warning",
    CaseStatus.REVIEW: "accent",
    CaseStatus.CANCELLED: "bad",
    CaseStatus.AMENDED: "good",
    CaseStatus.STANDS: "muted",
    CaseStatus.WITHDRAWN: "muted",
}
_METHODS = {
    Method.BV_MID: "The BondVision mid",
    Method.POLL_2020: "A poll, by the rule of 2020",
    Method.POLL_2018: "A poll, by the rule of 2018",
    Method.BV_CASH: "A poll of dealers' prices",
    Method.BV_GCM: "The fair repo rate",
}
_REPO_GROUNDS = {Ground.WRONG_PRICE: "wrong rate", Ground.WRONG_BOND: "wrong contract"}
_REPLIES = {
    Reply.AWAITED: "had not answered",
    Reply.AGREED: "agreed",
    Reply.REFUSED: "refused",
    Reply.SILENT: "did not answer in time",
}


def party_words(context: Context, firm: str) -> str:
    return {context.firm: "You", CCP: "The other party"}.get(firm, firm)


def wish_words(case: Case) -> str:
    return "cancel" if case.new_price is None else f"amend to {case.new_price}"


def my_side(context: Context, case: Case) -> Side:
    """For the operator, the requester's."""
    return case.side.opposite if context.firm == case.counterparty else case.side


def subject_words(context: Context, matter: Case | Poll) -> str:
    return matter.repo or context.bond_name(matter.isin)


def side_words(side: Side, repo: bool) -> str:
    return (SIDE_WORDS[side] if repo else side).upper()


def ground_words(ground: Ground, repo: bool) -> str:
    return _REPO_GROUNDS.get(ground, ground) if repo else ground


def trade_words(context: Context, case: Case) -> str:
    terms = f"{size_words(case.size)} {subject_words(context, case)} at {case.price}"
    return (
        f"{side_words(my_side(context, case), bool(case.repo))} {terms}{'%' if case.repo else ''}"
    )


def request_words(context: Context, case: Case) -> str:
    who = party_words(context, case.requester)
    role = "buyer" if case.side is Side.BUY else "seller"
    ground = ground_words(case.ground, bool(case.repo))
    note = f". “{case.note}”" if case.note else ""
    return f"{who}, the {role}, asked to {wish_words(case)}: {ground}{note}"


def reply_words(context: Context, case: Case) -> str:
    who = party_words(context, case.counterparty)
    if case.status is CaseStatus.ASKED:
        return f"Waiting for {who if who == case.counterparty else who.lower()}"
    return f"{who} {_REPLIES[case.reply]}"


def method_words(case: Case) -> str:
    if case.method is None:
        needs = "both parties" if case.new_price is None else "both parties and the operator"
        return f"None: this request needs {needs}"
    method = _METHODS[case.method]
    if case.finding:
        return f"{method}. {case.finding.basis}"
    if case.status is CaseStatus.POLLING:
        return f"{method}. It is under way"
    return f"{method}, if the request is refused" if case.open else "Not needed"
