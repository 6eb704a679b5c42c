"""A recipe's SQL sees only its data, and a runaway stops."""

import psutil
import pytest

from formats.instances.recipes.sql import database
from formats.instances.recipes.sql.engine import Engine
from sscwlp import InputError
from tests.support.recipes import cooked, demands


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("read_csv('{other}')", "'read_csv' is not allowed"),
        ("'{other}'", "there is no table"),
        ("orders, (select * from glob('{folder}/*'))", "'glob' is not allowed"),
        ("query('select 1')", "'query' is not allowed"),
        ("information_schema.tables", "there is no table"),
        ("orders; copy orders to '{folder}/copy.csv'", "one expression"),
        ("(select *, random() r from orders)", "'random' is not allowed"),
    ],
)
def test_sql_that_looks_beyond_the_data_is_refused(table, cause, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text("customer,year,pallets\nBath,2027,1\n", encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        cooked(tmp_path, {"markets": {"table": table.format(other=other, folder=tmp_path)}})
    assert not (tmp_path / "copy.csv").exists()


def test_the_engine_is_locked_whatever_reaches_it(tmp_path):
    (tmp_path / "other.csv").write_text("a\n1\n", encoding="utf-8")
    engine = Engine(100)
    for query in (
        f"SELECT * FROM read_csv('{tmp_path}/other.csv')",
        f"COPY (SELECT 1) TO '{tmp_path}/copy.csv'",
        f"LOAD '{tmp_path}/none.duckdb_extension'",
        "SET enable_external_access = true",
    ):
        assert engine.call("rows", query, [])[0] in ("PermissionException", "InvalidInputException"), query
    assert not (tmp_path / "copy.csv").exists()


def test_a_join_stops_at_the_limit_of_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "ROWS", 1000)
    with pytest.raises(InputError, match=r"\[markets\] table: .* limit of 1,000 rows"):
        cooked(tmp_path, {"markets": {"table": "orders, range(1000000000000)"}})


def test_an_endless_query_stops_at_the_limit_of_time(tmp_path, monkeypatch, real_engine):
    monkeypatch.setattr(database, "SECONDS", 1.0)
    endless = "(with recursive n(i) as (select 1 union all select i + 1 from n) select max(i) from n)"
    before = psutil.Process().children()
    with pytest.raises(InputError, match="limit of 1 s"):
        cooked(tmp_path, {"warehouses": {"capacity": endless}})
    assert psutil.Process().children() == before


def test_a_huge_text_stops_at_the_limit_of_memory(tmp_path, monkeypatch, real_engine):
    monkeypatch.setattr(database, "MEGABYTES", 250)
    with pytest.raises(InputError, match=r"\[warehouses\].* limit of 250 MB"):
        cooked(tmp_path, {"warehouses": {"capacity": "length(repeat(kind, 400000000))"}})


def test_the_engine_in_its_own_process_gives_the_instance_and_ends(tmp_path, real_engine):
    before = psutil.Process().children()
    assert demands(cooked(tmp_path)[0]) == {"Bath": 15, "York": 20}
    assert psutil.Process().children() == before
