"""May this seat run a class, now?"""

from terminal.protocol.refusals import Refused
from ui.kit.context import Context


def require_trainer(context: Context, _: object = None) -> None:
    if refusal := context.session.welcome.no_class:
        raise Refused.again(refusal)
    context.session.require_live()
