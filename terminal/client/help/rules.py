"""The rule behind a refusal, in plain words."""

from functools import cache

from msgspec import Struct

from terminal.client.help.texts import article_words, read_texts
from terminal.protocol.refusals import Reason, Refusal

_NO_ARTICLE = "No article is cited: this is a check that Bestpage makes."


class Rule(Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    reasons: tuple[Reason, ...]
    why: str
    remedy: str
    when: tuple[str, ...] = ()
    articles: tuple[str, ...] = ()
    terms: tuple[str, ...] = ()

    def fits(self, refusal: Refusal) -> bool:
        worded = not self.when or any(phrase in refusal.message for phrase in self.when)
        return refusal.code in self.reasons and worded


@cache
def rules() -> list[Rule]:
    return read_texts("rules", "rule", list[Rule])


def rule_behind(refusal: Refusal) -> Rule:
    return next(rule for rule in rules() if rule.fits(refusal))


def source_words(refusal: Refusal) -> str:
    """The refusal's own article is its market's. Without one, each rulebook's is given."""
    cited = (refusal.rule,) if refusal.rule else rule_behind(refusal).articles
    return article_words(cited) or _NO_ARTICLE
