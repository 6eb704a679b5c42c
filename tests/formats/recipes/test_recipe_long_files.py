"""In a long file, the columns that a recipe does not name are left unread. The answer is the same."""

import pytest

from formats.instances.cells import delimited
from sscwlp import InputError
from tests.support.recipes import cooked, demands

LINES = 60


@pytest.fixture(autouse=True)
def short_files_count_as_long(monkeypatch):
    monkeypatch.setattr(delimited, "_CHUNK", 100)
    monkeypatch.setattr(delimited, "_BATCH", 4)
    monkeypatch.setattr(delimited, "_ROWS_READ_WHOLE", 3)


def orders(header="line,customer,year,pallets,remark", remark="none", last=""):
    rows = [f"SO{line},{('Bath', 'York')[line % 2]},2027,2,{remark}" for line in range(LINES)]
    return "\n".join([header, *rows, last])


@pytest.mark.parametrize("remark", ["none", '"a 12"" box"', "", " "])
def test_the_sums_are_those_of_the_whole_file(tmp_path, remark):
    instance, _ = cooked(tmp_path, orders=orders(remark=remark))
    assert demands(instance) == {"Bath": LINES, "York": LINES}


@pytest.mark.parametrize("remark", ["none", '"a 12"" box"'])
def test_an_unneeded_column_is_not_kept(remark):
    grid = delimited.delimited_grid(orders(remark=remark), "orders", "orders", lambda text: text != "line")
    assert f"SO{LINES - 1}" not in grid.pool
    assert len(grid.codes) == LINES + 1


@pytest.mark.parametrize(
    "table",
    [
        "select distinct * from orders",
        "select distinct columns('.*') from orders",
        "orders as o(a, customer)",
        "select distinct o, customer, year, pallets from orders o",
    ],
)
def test_columns_that_are_taken_without_a_name_are_read(tmp_path, table):
    instance, _ = cooked(tmp_path, {"markets": {"table": table}}, orders=orders())
    assert demands(instance) == {"Bath": LINES, "York": LINES}


@pytest.mark.parametrize(
    ("header", "demand"),
    [
        ('"Pallets ""EUR"""', 'sum("pallets ""eur""")'),
        ("Pal\u200blets", "sum(pallets)"),
        ("", "sum(column_D)"),
        ("remark", "sum(remark_D)"),
    ],
)
def test_a_header_is_found_however_it_is_written(tmp_path, header, demand):
    text = orders(f"line,customer,year,{header},remark")
    instance, _ = cooked(tmp_path, {"markets": {"demand": demand}}, orders=text)
    assert demands(instance) == {"Bath": LINES, "York": LINES}


def test_a_cut_may_name_a_column_that_another_section_left_unread(tmp_path):
    changes = {
        "tables": {"lines": {"source": "orders", "header": False, "range": "A2:E"}},
        "markets": {"where": "(select count(distinct column_A) from lines) = 60"},
    }
    instance, _ = cooked(tmp_path, changes, orders=orders())
    assert demands(instance) == {"Bath": LINES, "York": LINES}


def test_a_row_with_only_unread_cells_is_still_a_row(tmp_path):
    with pytest.raises(InputError, match=f"row {LINES + 2}"):
        cooked(tmp_path, {"markets": {"where": None}}, orders=orders(last="SO99,,,,\n"))
