"""Trading away from the lit book: registration and mid-price crossing."""

from terminal.protocol.directory import Participant
from ui.kit.feature import Feature, PageSpec
from ui.kit.roles import is_member, trades_on_books
from ui.offbook.from_best_ticket import FROM_BEST_VERB, FromBestTicket
from ui.offbook.mid_orders import MID_ORDER_VERBS, MidOrderNews, MidOrdersPage
from ui.offbook.mid_ticket import MID_VERB, MidTicket
from ui.offbook.negotiation import NegotiationPage
from ui.offbook.register_ticket import REGISTER_VERB, RegisterTicket
from ui.offbook.registrations import REGISTRATION_VERBS, RegistrationNews, RegistrationsPage


def _sees_mid_orders(me: Participant) -> bool:
    return me.operator or trades_on_books(me)


_TICKETS = ("quote-ticket", "order-ticket", "new-rfq", "register-ticket", "chart", "trades")

FEATURE = Feature(
    pages=(
        PageSpec("mid-ticket", "Mid", MidTicket, trades_on_books, _TICKETS),
        PageSpec("from-best-ticket", "From best", FromBestTicket, trades_on_books, _TICKETS),
        PageSpec("register-ticket", "Register", RegisterTicket, is_member, _TICKETS),
        PageSpec("negotiation", "Negotiation", NegotiationPage, is_member, _TICKETS),
        PageSpec("registrations", "Registrations", RegistrationsPage),
        PageSpec(
            "mid-orders",
            "Mid orders",
            MidOrdersPage,
            _sees_mid_orders,
            ("my-quotes", "trades"),
            pinned=True,
        ),
    ),
    verbs=(MID_VERB, FROM_BEST_VERB, REGISTER_VERB, *REGISTRATION_VERBS, *MID_ORDER_VERBS),
    services=(RegistrationNews, MidOrderNews),
)
