"""What a confirmation says: the deal in one sentence, and then its terms under headings."""

from typing import Any

from terminal.reports.output import cell_words

Entry = dict[str, Any]
Sections = dict[str, dict[str, str]]


def cash_wording(entry: Entry) -> tuple[str, Sections]:
    buys = entry["Side"] == "Buy"
    nominal = f"{entry['Ccy']} {entry['Nominal']:,}"
    deal = f"You {'bought' if buys else 'sold'} {nominal} of {entry['Bond']} at {entry['Price']}"
    terms = {
        **_plainly(entry, "Bond", "ISIN"),
        "Nominal": nominal,
        "Clean price": str(entry["Price"]),
        "Published": entry["Published"],
    }
    settlement = {
        "Date": cell_words(entry["Settles"]),
        "Principal": _money(entry, entry["Cash"] - entry["Accrued"]),
        "Accrued interest": _money(entry, entry["Accrued"]),
        _due(entry, buys): _money(entry, entry["Cash"]),
    }
    return deal, _sections(entry, terms, settlement)


def repo_wording(entry: Entry) -> tuple[str, Sections]:
    buys = entry["Side"] == "Buy"
    cash = _money(entry, entry["Start cash"])
    deal = f"You {'lend' if buys else 'borrow'} {cash} at {entry['Rate']}%: {entry['Contract']}"
    terms = _plainly(entry, "Contract", "Form", "Size", "Collateral") | {
        "Rate": f"{entry['Rate']}%"
    }
    settlement = {
        **_plainly(entry, "Start", "End"),
        f"{_due(entry, buys)} at the start": cash,
        "Repo interest": _money(entry, entry["Interest"]),
        f"{_due(entry, not buys)} at the end": _money(entry, entry["End cash"]),
    }
    return deal, _sections(entry, terms, settlement)


def _sections(entry: Entry, terms: dict[str, str], settlement: dict[str, str]) -> Sections:
    return {
        "Parties": {
            "Member": f"{entry['Firm name']} ({entry['Firm']})",
            "LEI": entry["LEI"],
            "Counterparty": f"{entry['Counterparty']} ({entry['With']})",
        },
        "Trade": {
            "Concluded": cell_words(entry["Time"]),
            "Market": f"{entry['Market']} ({entry['Way']})",
            **terms,
            "Note": entry["Note"],
        },
        "Settlement": {"Clearing": entry["Clearing"], **settlement},
    }


def _plainly(entry: Entry, *titles: str) -> dict[str, str]:
    return {title: cell_words(entry[title]) for title in titles}


def _money(entry: Entry, amount: Any) -> str:
    return f"{entry['Ccy']} {amount:,.2f}"


def _due(entry: Entry, pays: bool) -> str:
    if entry["State"] == "Cancelled":
        return "No longer due"
    return "You pay" if pays else "You receive"
