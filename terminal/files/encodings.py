"""Turns a text file's bytes into text."""

import codecs
import re

from charset_normalizer import from_bytes

from terminal.files.cells import shown
from terminal.files.questions import Questions
from terminal.protocol.errors import PlainError

CODE_PAGES = {
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "iso8859_15": "ISO 8859-15",
    "mac_roman": "Mac Roman",
    "cp858": "DOS, Western",
    "utf_8": "UTF-8, with damaged letters",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ACCENTED_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19]")
_WESTERN = re.compile("[a-zàâäáãåæçèéêëìíîïñòóôöõøùúûüÿœß€£°º§«»’‘“”–—−…½¼¾\u00a0]*", re.IGNORECASE)  # noqa: RUF001
_SAMPLE_BYTES, _SAMPLE_WORDS = 4096, 500


def decode(content: bytes, questions: Questions) -> str:
    """A byte-order mark or valid UTF-8 settles it. A code page is offered as a guess."""
    try:
        text = content.decode(_unicode_form(content))
    except UnicodeDecodeError:
        if _unicode_form(content) != "utf-8-sig":
            raise PlainError("It is cut short, or is not the UTF-16 text it seems to be") from None
        content = content.removeprefix(codecs.BOM_UTF8)
        text = content.decode(_code_page(content, questions), "replace")
    text = text.rstrip("\x00")
    if _CONTROLS.search(text, 0, _SAMPLE_BYTES):
        raise PlainError("It is neither a workbook nor text: save it as xlsx or CSV")
    return text


def _unicode_form(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    sample = content[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 4 > min(even, odd) * 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def _code_page(content: bytes, questions: Questions) -> str:
    odd = list(dict.fromkeys(_ACCENTED_WORD.findall(content[: 2**20])))[:_SAMPLE_WORDS]
    likely = _likeliest(odd, content)
    example = f", as in “{shown(odd[0].decode(likely, 'replace'))}”" if odd else ""
    doubt = f"It does not mark its encoding, and reads best as {CODE_PAGES[likely]}{example}."
    return questions.ask("encoding", "Letters", doubt, CODE_PAGES, likely)


def _likeliest(odd: list[bytes], content: bytes) -> str:
    """Statistics mislead on a few words, so a reading in plain Western letters comes first."""
    as_unicode = b"".join(odd).decode(errors="replace")
    if len(re.findall("[\x80-\ufffc]", as_unicode)) > as_unicode.count("\ufffd"):
        return "utf_8"
    for name in ("cp1252", "iso8859_15", "cp858", "mac_roman"):
        if all(_is_western(word.decode(name, "replace")) for word in odd):
            return name
    best = from_bytes(content[: 2**18], cp_isolation=list(CODE_PAGES)).best()
    fitting = best.could_be_from_charset if best else []
    return next((name for name in CODE_PAGES if name in fitting), "cp1252")


def _is_western(word: str) -> bool:
    """A wrong code page puts capitals and quotation marks inside words, or accents every letter."""
    inside = re.search("[a-z][À-Þ‘“”–—…½¼¾°º§«»£][a-z]|[À-ÿ]{4}|^[‘“”–—…][a-z]+[À-ÿ]", word)  # noqa: RUF001
    return _WESTERN.fullmatch(word) is not None and inside is None
