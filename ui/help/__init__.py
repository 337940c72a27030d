"""Help that needs no drill: Why?, the glossary and the tour."""

from terminal.client.sent import Sent
from terminal.protocol.refusals import Reason, Refused
from ui.help.glossary import GLOSSARY_KEY, open_glossary
from ui.help.guide import Guide
from ui.kit.context import Context
from ui.kit.feature import Feature, Verb
from ui.kit.gate import WHY_KEY, Hurdle


def _refused(_: Context, sent: Sent) -> Hurdle:
    if sent.refusal is None:
        raise Refused(Reason.STATE, "That was not refused")
    return Hurdle(sent.words, sent.refusal)


FEATURE = Feature(
    verbs=(
        Verb(
            "Why? Explain what is refused or disabled",
            lambda context, _: context.explain(),
            shortcut=WHY_KEY,
            menu="Help",
        ),
        Verb(
            "Why?",
            lambda context, sent: context.explain(_refused(context, sent)),
            Sent,
            _refused,
            key="W",
            button_on=("activity",),
        ),
        Verb(
            "Glossary",
            lambda context, _: open_glossary(context),
            shortcut=GLOSSARY_KEY,
            menu="Help",
        ),
        Verb("Take the tour", lambda context, _: context.service(Guide).start_tour(), menu="Help"),
    ),
    services=(Guide,),
)
