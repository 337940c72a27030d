"""What became of a repo order or quote, in a trader's words."""

from terminal.client.sent import Sent
from terminal.protocol.repo.book import EnterRepoQuote, RepoOrder
from terminal.protocol.repo.credit import Match
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.words import size_words


def repo_outcome(sent: Sent) -> str:
    """Blank for any other command."""
    if orders := sent.records(RepoOrder):
        order = orders[-1]
        parts = _matched_words(order.traded, order.reserved)
        if not parts:
            return "Killed: not enough was open to you at your limit, and nothing traded"
        if rest := order.size - order.traded - order.reserved:
            parts.append(f"the other {size_words(rest)} was killed")
        return "; ".join(parts)
    if isinstance(sent.command, EnterRepoQuote):
        traded = sum(trade.size for trade in sent.records(RepoTrade))
        reserved = sum(match.size for match in sent.records(Match))
        return "; ".join(_matched_words(traded, reserved))
    return ""


def repo_fell_short(sent: Sent) -> bool:
    return any(order.traded < order.size for order in sent.records(RepoOrder))


def _matched_words(traded: int, reserved: int) -> list[str]:
    parts = {"traded": traded, "reserved for a credit check": reserved}
    return [f"{size_words(size)} {words}" for words, size in parts.items() if size]
