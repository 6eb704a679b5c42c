"""Encodings, separators, the spelling of numbers, and what is peculiar to workbooks."""

import csv
import io
import math
import random
import re
import zipfile

import pytest

import formats
from formats.base import limits
from formats.instances.cells.builder import GridBuilder
from formats.instances.cells.grid import NUMBER
from formats.instances.cells.numerals import numeral
from formats.instances.cells.splitting import split_columns
from formats.instances.text.tokens import number_or_nan
from sscwlp import InputError
from tests.support.tables import NETWORK, TABLES, as_folder, as_workbook, facts, read_with_notes


def european(text):
    return text.replace(",", ";").replace(".", ",")


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "pasted from Windows": lambda text: text.encode().replace("ö".encode(), b"\xf6", 1),
    "a line of units": lambda text: text.replace("\n", "\n,,,,t,t,t,EUR,EUR/t\n", 1).encode(),
    "old Mac lines": lambda text: text.replace("\n", "\r").encode(),
    "doubled line ends": lambda text: text.replace("\n", "\r\r\n").encode(),
    "semicolons": lambda text: european(text).encode(),
    "declared separator": lambda text: f"sep=;\n{european(text)}".encode(),
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text).encode(),
    "all quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text).encode(),
    "padded": lambda text: text.replace(",", " , ").encode(),
    "bars": lambda text: text.replace(",", "|").encode(),
    "trailing separators": lambda text: text.replace("\n", ",,\n").encode(),
    "one spare comma": lambda text: text.replace("4200,", "4200,,").encode(),
    "short rows": lambda text: re.sub(",+\n", "\n", text).encode(),
    "comments": lambda text: f"# exported, by night\n{text}# the end\n".encode(),
    "rows backwards": lambda text: "\n".join([text.split("\n")[0], *text.split("\n")[:0:-1]]).encode(),
    "NA for empty": lambda text: re.sub(r"(?<=,)(?=[,\n])", "NA", text).encode(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_ways_of_saving(way, samples, tmp_path):
    original = samples / "formats" / "bakery.csv"
    (tmp_path / "a.csv").write_bytes(SAVED_AS[way](original.read_text(encoding="utf-8")))
    assert facts(formats.read(tmp_path / "a.csv")) == facts(formats.read(original))


def test_a_code_page_is_noted_and_can_be_named(tmp_path):
    folder = as_folder(
        tmp_path, {name: text.replace("Ely", "Łódź").encode("cp1250") for name, text in TABLES.items()}
    )
    assert "--encoding" in read_with_notes(folder)[1]
    assert formats.read(folder, encoding="cp1250").markets[2].name == "Łódź"


def fixed_costs(tmp_path, cells, delimiter=";", **options):
    rows = [
        ("type", "name", "from", "to", "fixed_cost", "demand", "unit_cost"),
        ("market", "M", "", "", "", "1"),
    ]
    rows += [("warehouse", f"W{j}", "", "", f'"{cell}"') for j, cell in enumerate(cells)]
    rows += [("outbound", "", "W0", "M", "", "", "1")]
    (tmp_path / "a.csv").write_text("\n".join(map(delimiter.join, rows)), encoding="utf-8")
    return [site.fixed_cost for site in formats.read(tmp_path / "a.csv", **options).warehouses]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["$1,250.50", "$ 1,250", "$ -"], [1250.5, 1250, 0]),
        (["1.250,50 €", "1.250 €", "500,- €"], [1250.5, 1250, 500]),
        (["1 250,5", "1\xa0250", "1\u202f250\u202f000", "1'250"], [1250.5, 1250, 1250000, 1250]),
        (["₹1,20,000", "Rs. 4,500/-", "INR 12"], [120000, 4500, 12]),
        (["0,125", "1,250", "1,5E+03"], [0.125, 1.25, 1500]),
        (["0.125", "1.250", "1.5e3", "'7", "+8", ".5", "9."], [0.125, 1.25, 1500, 7, 8, 0.5, 9]),
        (["1.250.000", "1.250"], [1250000, 1250]),
    ],
)
def test_spellings_of_numbers(cells, values, tmp_path):
    assert fixed_costs(tmp_path, cells) == values


@pytest.mark.parametrize("cell", ["1,2,3", "12 34", "1.2.2027", "5k", "1-2", "NaN", "$5 or so"])
def test_lookalikes_are_not_numbers(cell, tmp_path):
    with pytest.raises(InputError, match="is not a number"):
        fixed_costs(tmp_path, [cell])


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.250", 1.25, 1250), ("1,250", 1250, 1.25)])
def test_a_number_with_two_readings_needs_the_option(cell, point, comma, tmp_path):
    with pytest.raises(InputError, match="may be 1.25 or 1250; .*--decimal"):
        fixed_costs(tmp_path, [cell])
    assert fixed_costs(tmp_path, [cell], decimal=".") == [point]
    assert fixed_costs(tmp_path, [cell], decimal=",") == [comma]
    assert fixed_costs(tmp_path, [cell], delimiter=",") == [point]


def test_such_a_number_is_as_doubtful_as_text_in_a_workbook(tmp_path):
    path = as_workbook(tmp_path, TABLES, lambda book: book["markets"].cell(4, 2, "1.100"))
    with pytest.raises(InputError, match="may be 1.1 or 1100"):
        formats.read(path)
    assert facts(formats.read(path, decimal=",")) == facts(NETWORK)


def test_one_file_of_a_folder_settles_the_decimal_mark_for_another(tmp_path):
    tables = {name: european(text).replace("1100", "1.100") for name, text in TABLES.items()}
    instance, notes = read_with_notes(as_folder(tmp_path, tables))
    assert facts(instance) == facts(NETWORK)
    assert "read '1.100' as 1100" in notes


def with_formula(tmp_path, stored):
    path = as_workbook(tmp_path, TABLES, lambda book: book["outbound"].cell(2, 2, "=1+1"))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(rb'<c r="B2"><f>.*?</c>', b'<c r="B2" %b</c>' % stored, part))
    return path


def test_a_formula_gives_its_stored_value(tmp_path):
    assert formats.read(with_formula(tmp_path, b"><f>1+1</f><v>2.5</v>")).outbound[0, 0] == 2.5
    assert formats.read(with_formula(tmp_path, b't="str"><f>""</f><v></v>')).outbound[0, 0] == math.inf


def test_a_formula_with_no_stored_value_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match="sheet 'outbound', row 2, column B .*no stored value"):
        formats.read(with_formula(tmp_path, b"><f>1+1</f>"))


def test_merged_cells_speak_for_all_that_they_cover(tmp_path):
    def merge(book):
        book["warehouses"].merge_cells("B2:B3")
        book["outbound"].merge_cells("B2:C2")

    instance = formats.read(as_workbook(tmp_path, TABLES, merge))
    assert [site.capacity for site in instance.warehouses] == [700, 700, 400]
    assert instance.outbound[0].tolist() == [2, 2, 3, 6]


def test_a_number_shown_with_leading_zeros_keeps_them_as_a_name(tmp_path):
    tables = {name: text.replace("Bath", "7") for name, text in TABLES.items()}
    path = as_workbook(tmp_path, tables, lambda book: setattr(book["markets"]["A2"], "number_format", "000"))
    assert formats.read(path).markets[0].name == "007"


def test_a_small_file_cannot_claim_a_vast_table(tmp_path):
    (tmp_path / "a.csv").write_text("," * 90_000 + "x\n" + "a,1\n" * 5000)
    with pytest.raises(InputError, match="limit of 60,000,000 cells"):
        formats.read(tmp_path / "a.csv")


def test_a_folder_may_mix_kinds_of_file_and_hold_others(tmp_path):
    folder = as_folder(tmp_path, TABLES | {"plants": None, "markets": None})
    as_workbook(folder, {"markets": TABLES["markets"]})
    (folder / "plants.txt").write_text(TABLES["plants"].replace(",", "\t"), encoding="utf-16")
    for name in ("README.txt", "~$network.xlsx", "._inbound.csv", "map.png"):
        (folder / name).write_bytes(b"\x00\x05")
    assert facts(formats.read(folder)) == facts(NETWORK)


def test_a_stray_cell_in_the_far_corner_costs_nothing(tmp_path):
    path = as_workbook(tmp_path, TABLES, lambda book: book["markets"].cell(30_000, 16_384, "end"))
    assert facts(formats.read(path)) == facts(NETWORK)


@pytest.mark.parametrize(
    ("limit", "name", "message"),
    [
        ("FILE_BYTES", "bakery.json", "larger than the limit"),
        ("FILE_BYTES", "bakery", "larger than the limit"),
        ("UNPACKED_BYTES", "bakery.xlsx", "it unpacks to"),
        ("CELLS", "bakery.csv", "limit of 10 cells"),
        *(("LANES", f"bakery.{end}", "18 possible lanes") for end in ("json", "csv", "xlsx", "tcf")),
    ],
)
def test_limits(limit, name, message, samples, monkeypatch):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(InputError, match=message):
        formats.read(samples / "formats" / name)


def test_the_fast_path_agrees_with_the_csv_module_or_declines():
    rng, taken = random.Random(0), 0
    simple = ["", "a", "ab", "12345678", "123456789", "Zürich 東京", '"a,b"', '""', '"x\ny"', "z" * 100]
    awkward = ['"', 'a"b', '"a""b"', ' "a"', '"a" ', "a,b", "\n", "z" * 200]
    for _ in range(600):
        width, cells = rng.randint(2, 4), simple * 6 + awkward
        text = "".join(",".join(rng.choices(cells, k=width)) + "\n" for _ in range(rng.randint(1, 5)))
        if columns := split_columns(text, ","):
            taken += 1
            rows = zip(*([cells[at] for at in of_row] for cells, of_row in columns), strict=True)
            assert list(map(list, rows)) == list(csv.reader(io.StringIO(text))), text
    assert 150 < taken < 500


def test_cells_that_are_told_by_their_shape_read_as_each_would_alone():
    rng = random.Random(0)
    parts = [*"0123456789" * 2, *",,..- €%", "m", " m3", "kg", "SO", "e", "Rs"]
    texts = {"".join(rng.choices(parts, k=rng.randint(1, 7))).strip() for _ in range(20_000)} - {""}
    builder = GridBuilder()
    builder.add_rows([[text] for text in sorted(texts)])
    grid = builder.finish("cells", "cells", ";")
    for code, text in enumerate(grid.pool):
        if not math.isfinite(number_or_nan(text)):
            found = numeral(text)
            assert (grid.kinds[code] == NUMBER) == (found is not None), text
            assert found is None or str((float(grid.point[code]), float(grid.comma[code]))) == str(
                found[:2]
            ), text
