"""What is peculiar to each kind of workbook.

The files in workbooks/ were written by xlwt, pyxlsbwriter and odfpy. All but odd.xls hold NETWORK.
"""

import io
import re
import struct
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook

import formats
from formats.base.notes import Log
from formats.instances.cells.grid import UNCALCULATED
from formats.instances.cells.reading import path_grids
from formats.instances.cells.workbook import workbook_grids
from sscwlp import InputError
from tests.support.tables import NETWORK, TABLES, as_workbook, facts

SAVED = Path(__file__).parent / "workbooks"


def edited(path, change):
    """The bytes of an archive, with `change(name, content)` in place of each part."""
    stream = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return stream.getvalue()


def texts(data, sheet=0):
    grid = workbook_grids(data, "book")[sheet]
    return [[grid.pool[code] for code in row] for row in grid.codes]


def xlsx(rows):
    """A workbook of one sheet with this XML for its rows. It asks to be calculated on opening."""
    Workbook().save(stream := io.BytesIO())
    cells = f"<sheetData>{rows}</sheetData>".encode()
    return edited(stream, lambda _, part: re.sub(rb"<sheetData ?/>|<sheetData></sheetData>", cells, part))


def ods(rows):
    table = f'<office:spreadsheet><table:table table:name="a">{rows}</table:table></office:spreadsheet>'
    pattern = re.compile(rb"<office:spreadsheet>.*</office:spreadsheet>", re.DOTALL)
    return edited(SAVED / "network.ods", lambda _, part: pattern.sub(table.encode(), part))


@pytest.mark.parametrize("name", ["network.xls", "network.xlsb", "network.ods"])
def test_other_kinds_read_alone_and_in_a_folder(name, tmp_path):
    (tmp_path / name).write_bytes((SAVED / name).read_bytes())
    assert facts(formats.read(SAVED / name)) == facts(NETWORK)
    assert [grid.name for grid in path_grids(tmp_path, None, Log())] == list(TABLES)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"),
        (b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"),
        (rb"<patternFill ?/>", b""),
        (rb"<font>", b'<font><family val="99"/><color rgb="red"/>'),
        (rb"<(/?)(c|v|row|is|t)\b(?=[ >])", rb"<\1x:\2"),
        (rb'(<c|<row) r="[B-Z]?\d+"', rb"\1"),
        (rb"/xl/worksheets/sheet", b"worksheets\\\\Sheet"),
    ],
)
def test_strict_and_odd_files(old, new, tmp_path):
    path = as_workbook(
        tmp_path, TABLES | {"inbound": "x" + TABLES["inbound"], "outbound": "x" + TABLES["outbound"]}
    )
    before = [texts(path.read_bytes(), sheet) for sheet in range(5)]
    data = edited(path, lambda name, part: part if name.startswith("[") else re.sub(old, new, part))
    assert data != edited(path, lambda _, part: part)
    assert [texts(data, sheet) for sheet in range(5)] == before


def test_a_stored_zero_counts_only_beside_formulas_that_were_calculated():
    row = "<row><c><f>A9</f><v>0</v></c><c><f>A9</f><v>{}</v></c><c><v>0</v></c></row>"
    data = xlsx(row.format(0) + row.format(4))
    assert texts(data) == [[UNCALCULATED, "0", "0"], [UNCALCULATED, "4", "0"]]
    saved_again = edited(io.BytesIO(data), lambda _, part: part.replace(b'fullCalcOnLoad="1"', b""))
    assert texts(saved_again) == [["0", "0", "0"], ["0", "4", "0"]]


def test_the_kinds_of_cell():
    cells = (
        '<c t="e"><v>#N/A</v></c><c t="b"><v>1</v></c><c t="d"><v>2027-01-02T00:00:00</v></c>'
        '<c t="inlineStr"><is><r><t>a</t></r> <r><t>_x0042_</t></r><rPh><t>guide</t></rPh></is></c>'
    )
    assert texts(xlsx(f"<row>{cells}</row>")) == [["#N/A", "True", "2027-01-02", "aB"]]


@pytest.mark.parametrize(
    ("code", "text", "unit"),
    [
        ("#,##0.00", "0.07", None),
        ("0.00E+00", "0.07", None),
        ("[Red]0.0;[Blue]-0.0", "0.07", None),
        ("[$-409]0.00", "0.07", None),
        ('0.0,"t"', "0.07", None),
        ("0.0%", "7%", "%"),
        ("[$€-2] #,##0", "0.07 €", "euro"),
        ("#,##0.00\\ [$CAD]", "0.07 CAD", "dollar cad"),
        ("[$₩-412]#,##0", "0.07 ₩", "₩"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "0.07 $", "dollar"),
        ('£#,##0,"k"', "0.07 £", "sterling"),
        ('#,##0 "kg"', "0.07 kg", "kg"),
        ('General "days"', "0.07", None),
        ("h:mm:ss.0", "01:40:48", None),
    ],
)
def test_what_a_format_adds(code, text, unit):
    book = Workbook()
    book.active.cell(1, 1, 0.07).number_format = code
    book.save(stream := io.BytesIO())
    (grid,) = workbook_grids(stream.getvalue(), "book")
    cell = grid.codes[0, 0]
    assert (grid.pool[cell], grid.units.get(cell)) == (text, unit)
    assert grid.point[cell] == 0.07 or ":" in text


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        (["[$€-2]0", "[$£-809]0"], "'15500.5 £' is not in the same unit as '12000 €'"),
        (["$0", "[$USD]0", "[$CAD]0"], "'9000 CAD' is not in the same unit as '15500.5 USD'"),
        (["[$$-409]0", "[$$-C09]0"], "'15500.5 AUD' is not in the same unit as '12000 USD'"),
        (["0%"], "'1200000%' is not a number but a percentage"),
        (["dd/mm/yyyy"], "'1932-11-07' is not a number"),
    ],
)
def test_formats_that_cannot_be_added_up(codes, message, tmp_path):
    def dress(book):
        for row, code in enumerate(codes, 2):
            book["warehouses"].cell(row, 3).number_format = code

    with pytest.raises(InputError, match=message):
        formats.read(as_workbook(tmp_path, TABLES, dress))


def test_errors_formulas_and_formats_in_xls():
    assert texts((SAVED / "odd.xls").read_bytes()) == [
        ["#N/A", UNCALCULATED, "90%", "5 €", "007", "True"],
        ["3", "3", "", "", "", ""],
    ]


def test_errors_formulas_and_formats_in_ods():
    cells = [
        'table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p>',
        'table:formula="of:=1+1">',
        'office:value-type="percentage" office:value="0.9" table:number-columns-repeated="2">',
        'office:value-type="currency" office:currency="EUR" office:value="5">',
        'table:formula="of:=0" office:value-type="float" office:value="0"><text:p>0</text:p>',
        "><office:annotation><text:p>a comment</text:p></office:annotation>",
        'table:number-columns-repeated="1000">',
    ]
    row = "".join(f"<table:table-cell {cell}</table:table-cell>" for cell in cells)
    rows = (
        '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>'
        f'<table:table-row table:number-rows-repeated="2"><table:table-cell/>{row}</table:table-row>'
    )
    assert texts(ods(rows)) == [["", "#DIV/0!", UNCALCULATED, "90%", "90%", "5 EUR", "0"]] * 2


def xlsb_with(row, column, error):
    """The saved workbook, with one more cell after the last of its first sheet."""
    records = struct.pack("<BBI21x", 0, 25, row) + struct.pack("<BBIIB", 3, 9, column, 0, error)
    end = b"\x92\x01\x00"
    return edited(
        SAVED / "network.xlsb",
        lambda name, part: part.replace(end, records + end) if name.endswith("sheet1.bin") else part,
    )


def test_an_error_in_xlsb_is_not_an_empty_cell():
    assert texts(xlsb_with(3, 1, 42))[-1] == ["", "#N/A"]


def test_a_small_file_cannot_claim_much_memory():
    row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'
    repeated = 'office:value-type="string" table:number-columns-repeated="{}"'
    cell = f"<table:table-cell {repeated}>{{}}</table:table-cell>"
    for data, message in (
        (xlsb_with(1_000_000, 16_000, 42), "delete any stray cells"),
        (ods(row.format(10**6, cell.format(10**4, "<text:p>a</text:p>"))), "delete any stray cells"),
        (ods(row.format(10**12, cell.format(1, "<text:p>a</text:p>"))), "limit of 1,048,576 rows"),
        (
            ods(row.format(1, cell.format(1, '<text:p><text:s text:c="2000000000"/></text:p>'))),
            "texts unpack",
        ),
        (xlsx('<row r="2000000000"><c><v>1</v></c></row>'), "limit of 1,048,576 rows"),
        (
            edited(io.BytesIO(xlsx("")), lambda _, part: b'<!DOCTYPE a [<!ENTITY b "c">]>' + part),
            "document type",
        ),
    ):
        with pytest.raises(InputError, match=message):
            workbook_grids(data, "book")
