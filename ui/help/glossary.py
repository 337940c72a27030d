"""The glossary: type a few letters, and read."""

from terminal.client.help.glossary import Term, look_up
from terminal.client.help.texts import article_words
from ui.help.reader import index_list, side_by_side
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.page import Dialog
from ui.kit.widgets import Label, column

GLOSSARY_KEY = "Shift+F2"


class _Query(Field):
    def __init__(self, glossary: "Glossary") -> None:
        super().__init__("Search the glossary", "Type a word: cover, FOK, cut-off…")
        self._glossary = glossary

    def nudge(self, steps: int) -> None:
        index = self._glossary.index
        index.setCurrentRow(max(0, min(index.count() - 1, index.currentRow() - steps)))


class Glossary(Dialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Glossary")
        self._found: list[Term] = []
        self.query, self.index = _Query(self), index_list("Terms", 180)
        self.term = Label(look="heading", wrap=True)
        self.meaning = Label(look="prose", wrap=True)
        self.source = Label(tone="muted", wrap=True)
        text = (self.term, self.meaning, self.source)
        self.fill(column(self.query, side_by_side(self.index, text)))
        self.query.textChanged.connect(self._search)
        self.index.currentRowChanged.connect(self._read)
        self.resize(620, 400)
        self._search("")

    def _search(self, query: str) -> None:
        self.index.clear()
        self._found = look_up(query)
        self.index.addItems([term.name for term in self._found])
        self.index.setCurrentRow(0)
        self._read(0)

    def _read(self, at: int) -> None:
        missing = Term("No such term", "Try fewer letters, or another word for it.")
        term = self._found[at] if 0 <= at < len(self._found) else missing
        self.term.say(term.name)
        self.meaning.say(term.meaning)
        self.source.say(article_words(term.articles))


def open_glossary(context: Context, query: str = "") -> None:
    shown = [each for each in context.shell.window().findChildren(Glossary) if each.isVisible()]
    glossary = shown[0] if shown else Glossary(context)
    glossary.query.setText(query)
    glossary.show()
    glossary.query.take_focus()
