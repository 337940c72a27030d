"""A polled dealer's form: what was this bond or repo worth at that moment?"""

from decimal import Decimal

from terminal.client.prices import price_doubts
from terminal.protocol.base import listing_key
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.cases import AnswerPoll, DeclinePoll, Poll, PollStatus
from terminal.protocol.words import clock_words, countdown_words
from terminal.rules.supervision.cancellation import check_poll_answer, check_polled
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.fields import NumberField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import Label, Line, column, row, scrolling, toolbar
from ui.supervision.case_words import subject_words

_RATE_STEP = Decimal("0.001")


def waiting_polls(context: Context) -> list[Poll]:
    polls = context.view.all(Poll)
    return [p for p in polls if p.firm == context.firm and p.status is PollStatus.WAITING]


def question(context: Context, poll: Poll) -> str:
    wanted = "rates" if poll.repo else "bid and ask" if poll.two_way else "fair price"
    return f"Your {wanted} for {subject_words(context, poll)} as of {clock_words(poll.as_of)}"


def decline(context: Context, poll: Poll) -> None:
    context.send_once(DeclinePoll(poll.key), f"Decline the poll on {subject_words(context, poll)}")


class PollPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._key = ""
        self.heading, self.left = Line(look="strong"), Label(look="strong", tone="warning")
        self.about = Label(tone="muted", wrap=True)
        self.fields = {name: NumberField(name.title()) for name in ("bid", "ask", "price")}
        self._captions = {name: Label(name.title(), tone="muted") for name in self.fields}
        pairs = (part for name in self.fields for part in (self._captions[name], self.fields[name]))
        form = scrolling(column(self.about, row(*pairs), None, margin=8))
        self.decline = GuardedButton(
            context, "Decline", lambda: decline(context, self._open()), self._open
        )
        self.bar = SendBar(context, form, "Answer", self._draft, self.decline)
        self.stack(toolbar(self.heading, None, self.left), form, self.bar)

    def reveal(self, key: str) -> None:
        self._load(key)
        self.refresh()
        self.take_focus()

    def take_focus(self) -> None:
        if wanted := self._wanted():
            self.fields[wanted[0]].take_focus()

    def refresh(self) -> None:
        waiting = waiting_polls(self.context)
        if waiting and all(poll.key != self._key for poll in waiting):
            self._load(waiting[0].key)
        poll = self.view.get(Poll, self._key)
        for name, field in self.fields.items():
            field.setVisible(name in self._wanted())
            self._captions[name].setVisible(name in self._wanted())
        self.heading.say(question(self.context, poll) if poll else "Fair value poll")
        left = poll and (poll.answer_by - self.context.session.now()).total_seconds()
        self.left.say(countdown_words(left) if left and poll in waiting else "")
        self.about.say(self._about(poll))
        self.bar.refresh()

    def _load(self, key: str) -> None:
        if key != self._key:
            self._key = key
            self.bar.forget()
            for field in self.fields.values():
                field.clear()
                field.step = listing.tick if (listing := self._listing()) else _RATE_STEP

    def _wanted(self) -> tuple[str, ...]:
        poll = self.view.get(Poll, self._key)
        return () if poll is None else ("bid", "ask") if poll.two_way else ("price",)

    def _listing(self) -> Listing | None:
        poll = self.view.get(Poll, self._key)
        return self.view.get(Listing, listing_key(poll.market, poll.isin)) if poll else None

    def _about(self, poll: Poll | None) -> str:
        if poll is None:
            return "When other firms dispute a trade, the operator may ask you for a price here."
        now = f" The mid is now {mid}." if (mid := self._mid(poll)) else ""
        if poll.repo:
            now = " You would give cash at the bid, which is the higher rate."
        return f"Two other firms dispute a trade. Your answer cannot be traded on.{now}"

    def _mid(self, poll: Poll) -> Decimal | None:
        """Never the last trade, which may be the very one in dispute."""
        depth = self.view.get(Depth, listing_key(poll.market, poll.isin))
        composite = self.view.get(BondVisionMid, poll.isin)
        return (depth.mid if depth else None) or (composite.mid if composite else None)

    def _open(self) -> Poll:
        if self.view.get(Poll, self._key) is None:
            raise Refused(Reason.STATE, "No poll is waiting for you")
        return check_polled(self.view, self.context.firm, self._key)

    def _draft(self) -> Draft:
        poll, listing = self._open(), self._listing()
        prices = {name: self.fields[name].value() for name in self._wanted()}
        answer = AnswerPoll(poll.key, prices.get("bid"), prices.get("ask"), prices.get("price"))
        check_poll_answer(self.view, self.context.firm, answer)
        doubts = []
        if listing and self._mid(poll):
            doubts = [d for each in prices.values() for d in price_doubts(self.view, listing, each)]
        name = subject_words(self.context, poll)
        shown = " / ".join(map(str, prices.values()))
        return Draft(answer, f"{name} was {shown} at {clock_words(poll.as_of)}", "", doubts)
