"""Finds the cells of an xlsx that show as percent. The workbook library gives 3.85% as 0.0385."""

import re
import zipfile
from xml.etree.ElementTree import fromstring

_BUILT_IN_FORMATS = {"9", "10"}
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)>")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_PLACE = re.compile(rb"""\br=["']([A-Z]+\d+)""")


def percent_cells(archive: zipfile.ZipFile) -> dict[str, set[str]]:
    """By sheet, as references such as `C7`."""
    try:
        if not (styles := _percent_styles(archive.read("xl/styles.xml"))):
            return {}
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        found = {}
        for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            (link,) = (value for name, value in sheet.items() if name.endswith("}id"))
            path = paths[link][1:] if paths[link].startswith("/") else f"xl/{paths[link]}"
            found[sheet.attrib["name"]] = {
                place[1].decode()
                for cell in _CELL.findall(archive.read(path))
                if (style := _STYLE.search(cell))
                and style[1].decode() in styles
                and (place := _PLACE.search(cell))
            }
    except (KeyError, SyntaxError, ValueError):
        # Another kind of workbook. The reader asks about figures that may be fractions.
        return {}
    return found


def _percent_styles(content: bytes) -> set[str]:
    """A percent sign in quotes, or after a backslash, is only decoration."""
    styles = fromstring(content)
    formats = _BUILT_IN_FORMATS | {
        each.get("numFmtId")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", each.get("formatCode", ""))
    }
    cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in cells if style.get("numFmtId") in formats}
