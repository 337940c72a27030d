import re
from pathlib import Path

import pytest

import terminal
from terminal.client.help.glossary import look_up, terms
from terminal.client.help.rules import rule_behind, rules, source_words
from terminal.client.help.texts import RULEBOOKS, article_words
from terminal.protocol.refusals import Reason, Refusal

ROOT = Path(terminal.__file__).parent.parent


@pytest.mark.parametrize("reason", Reason)
def test_every_reason_has_an_explanation_whatever_its_words(reason):
    rule = rule_behind(Refusal(reason, "Words that nobody foresaw"))
    assert reason in rule.reasons and not rule.when
    assert len(rule.why.split()) > 10 and rule.remedy


def test_every_phrase_is_still_said_by_some_refusal_and_reaches_its_own_rule():
    files = [path for top in ("terminal", "ui") for path in (ROOT / top).rglob("*.py")]
    source = "".join(path.read_text("utf-8") for path in files)
    for rule in rules():
        for phrase in rule.when:
            assert phrase in source
            assert rule_behind(Refusal(rule.reasons[0], phrase)) is rule


def test_a_refusal_s_own_article_is_cited_in_full():
    closed = Refusal(Reason.PHASE, "EBM is closed", rule="EBM 4.3")
    assert source_words(closed) == "European Bond Market rules, article 4.3"
    assert "Bestpage" in source_words(Refusal(Reason.MALFORMED, "Size is blank"))
    assert article_words(["IT 13", "IT 38", "Annex B"]) == (
        "MTS Italy rules, articles 13, 38\nAnnex B"
    )


def test_citations_and_cross_references_lead_somewhere():
    names = [term.name for term in terms()]
    assert names == sorted(set(names), key=str.casefold)
    assert {name for rule in rules() for name in rule.terms} <= set(names)
    for article in (article for each in (*rules(), *terms()) for article in each.articles):
        assert re.fullmatch(rf"({'|'.join(RULEBOOKS)}) \d+(\.\d+)*", article)


@pytest.mark.parametrize(
    ("query", "first"),
    [("fok", "Fill-or-kill"), ("REPO", "Repo"), ("ask", "Offer"), ("iceb", "Hidden size")],
)
def test_the_glossary_puts_the_likeliest_term_first(query, first):
    assert look_up(query)[0].name == first
