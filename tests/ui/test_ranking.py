"""A list that is ranked in slices ends up as one that is sorted at once."""

from random import Random

import pytest
from PySide6.QtCore import QPersistentModelIndex

from terminal.client.view import Changes
from ui.grid import model, ranking
from ui.grid.columns import Column
from ui.grid.model import GridModel


class Source(dict):
    row = dict.get

    def __init__(self):
        self.noted = Changes()
        self.changes = self.noted.take

    def put(self, key, row):
        self[key] = row
        self.noted.note([key])


@pytest.fixture
def table(qapp, monkeypatch):
    """Every list is long, and every slice is one step."""
    for name in ("_SHORT", "_LONG"):
        monkeypatch.setattr(model, name, 0)
    for name in ("_FIRST_SLICE_SECONDS", "_SLICE_SECONDS"):
        monkeypatch.setattr(model, name, -1)
    monkeypatch.setattr(ranking, "_READ_STEP", 5)
    monkeypatch.setattr(ranking, "_SORT_STEP", 8)
    columns = [Column("Bond", 5, lambda row: row[0]), Column("Size", 5, lambda row: row[1])]
    table = GridModel(columns, Source())
    table.sorting = (1, False)
    return table


def settle(table, qapp):
    for seconds in range(0, 8, 2):
        table.refresh(1000 + seconds)
        while table.busy:
            qapp.processEvents()


def expected(table):
    rows = {key: row for key, row in table.rows.items() if row and table.query in row[0]}
    ranked = sorted((key for key in rows if rows[key][1] is not None), key=lambda k: rows[k][1])
    blanks = [key for key in rows if rows[key][1] is None]
    return (ranked[::-1] if table.sorting[1] else ranked) + blanks


@pytest.mark.parametrize("seed", range(8))
def test_rows_end_in_order_and_none_moves_while_held(table, qapp, seed):
    random, source = Random(seed), table.rows

    def any_row():
        return random.choice(["btp", "oat"]), random.choice([None, *range(9)])

    for step in range(200):
        before, act = list(table.keys), random.random()
        chosen = QPersistentModelIndex(table.index(len(before) // 2, 0))
        if act < 0.5:
            source.put(f"{step:03}", any_row())
        elif act < 0.6 and source:
            key = random.choice(list(source))
            source.put(key, source[key] and random.choice([None, (source[key][0], step)]))
        elif act < 0.7:
            table.held = not table.held
        elif act < 0.75:
            table.query, table.sorting = random.choice(["", "btp"]), (1, random.random() < 0.5)
            table.arrange(table.held)
        table.refresh(step / 10)
        for _ in range(random.randrange(12)):
            qapp.processEvents()
        assert len(set(table.keys)) == len(table.keys) and table.members <= set(table.keys)
        assert not table.held or table.keys[: len(before)] == before
        assert not chosen.isValid() or table.keys[chosen.row()] == before[len(before) // 2]
    table.held = False
    settle(table, qapp)
    assert table.keys == expected(table)


def test_seeking_a_row_finishes_the_ranking_under_way(table):
    table.rows.update({f"{at:02}": ("btp", -at) for at in range(30)})
    table.arrange()
    assert (table.busy, table.keys) == (True, [])
    assert table.place("29") == 0


def test_a_fault_between_ticks_is_raised_by_the_next(table, qapp):
    table.rows.update({f"{at:02}": ("btp", at) for at in range(10)} | {"bad": ("btp",)})
    table.arrange()
    while table.busy:
        qapp.processEvents()
    with pytest.raises(IndexError):
        table.refresh(0)


@pytest.mark.parametrize(
    ("sizes", "order"),
    [((9, 8), "xycba"), ((8, 8), "yxcba"), ((9, 2), "xcyba"), ((9, None), "xcbay")],
)
def test_the_latest_rows_go_on_top_and_the_selection_keeps_its_row(table, qapp, sizes, order):
    table.sorting = (1, True)
    table.rows.update(a=("btp", 1), b=("btp", 2), c=("btp", 3))
    settle(table, qapp)
    chosen = QPersistentModelIndex(table.index(1, 0))
    for key, size in zip("xy", sizes, strict=True):
        table.rows.put(key, ("btp", size))
    table.refresh(2000)
    assert ("".join(table.keys), table.keys[chosen.row()]) == (order, "b")
