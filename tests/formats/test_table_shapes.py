import pytest

import formats
from tests.support.table_shapes import SHAPES
from tests.support.tables import NETWORK, TABLES, as_folder, as_workbook, facts


@pytest.mark.parametrize("save", [as_folder, as_workbook])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_network(shape, save, tmp_path):
    assert facts(formats.read(save(tmp_path, TABLES | SHAPES[shape]))) == facts(NETWORK)


@pytest.mark.parametrize("shape", [name for name, tables in SHAPES.items() if "Data" in tables])
def test_one_csv_file_may_hold_all_the_tables(shape, tmp_path):
    assert facts(formats.read(as_folder(tmp_path, SHAPES[shape]) / "Data.csv")) == facts(NETWORK)
