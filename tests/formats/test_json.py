import json
import math
from dataclasses import fields
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import formats
from formats.instances.document import instance_json
from sscwlp import InputError, Instance
from tests.support.odd_instances import odd_instance
from tests.support.tables import read_with_notes

SOUND = (
    '{"warehouses": [{"name": "A", "capacity": 8, "fixed_cost": 5}, {"name": "B", "fixed_cost": 3}],\n'
    '"markets": [{"name": "M", "demand": 4}],\n"outbound": [[2], [null]]}'
)
SCHEMA = json.loads(Path(formats.__file__).with_name("instance.schema.json").read_text())
BREAKS_THE_SCHEMA = [
    ('"capacity"', '"capcity"', r"warehouses\[0\]: unknown key 'capcity' \(did you mean 'capacity'\?\)"),
    ('"outbound"', '"outbund"', "unknown key 'outbund' .*'outbound'"),
    ('"demand": 4', '"demand": -4', r"markets\[0\]: market 'M': demand must not be negative"),
    ('"demand": 4', '"demand": "four"', "demand must be a number, not 'four'"),
    ('"demand": 4', '"demand": true', "demand must be a number"),
    (', "demand": 4', "", "market 'M' has no demand"),
    ('"demand": 4', '"demand": 4, "lat": 91, "lon": 0', "lat must lie between -90 and 90"),
    ('"name": "M"', '"name": []', "name must be text"),
    ("[2]", "[true]", r"outbound\[0\]\[0\]: the cost from 'A' to 'M' must be a number.*not true"),
    ("[2]", '["2"]', "must be a number, or null for no lane, not '2'"),
    ("[[2], [null]]", "[2, null]", "outbound must be a list of rows"),
    ('{"ware', '{"version": 3, "ware', "version 3 is newer"),
    ('{"ware', '{"format": "sscwlp-result", "ware', "its format is 'sscwlp-result'"),
    ('{"ware', '{"max_open": 1.5, "ware', "max_open must be a whole number"),
]
OTHER_FAULTS = [
    ("[2]", "[NaN]", "not NaN"),
    ("[2]", "[-Infinity]", "outbound cost from 'A' to 'M'"),
    ("[2]", f"[{'9' * 5000}]", "thousands of digits"),
    ('"demand": 4', '"demand": NaN', "demand must be a number, not nan"),
    ('"B"', '"A"', "duplicate name 'A'"),
    ('"B"', '"\\ud800"', "name must be text"),
    ('"demand": 4', '"demand": 4, "demand": 5', "the key 'demand' is given twice in 'M'"),
    ("[2], ", "", "outbound has 1 rows, but needs 2"),
    ("[2]", "[2, 3]", "the row of 'A' needs 1 costs"),
    ("[null]]}", "[nu", "line 3, column 20: .*truncated"),
    ("[null]]}", "[null],]}", "line 3.*no comma before"),
    ('"markets"', '// later\n"markets"', "line 2, column 1: JSON allows no comments"),
    ("[2]", "[" * 100_000, "deeper than the limit of 32"),
    (SOUND, "[]", "expected a JSON object"),
    (SOUND, " \n", "the file is empty"),
]


@pytest.mark.parametrize(
    ("old", "new", "message"), BREAKS_THE_SCHEMA + OTHER_FAULTS, ids=lambda text: text[:20]
)
def test_bad_input_names_the_file_the_place_and_the_cause(old, new, message, tmp_path):
    (tmp_path / "a.json").write_text(SOUND.replace(old, new))
    with pytest.raises(InputError, match=f"a.json.*{message}"):
        formats.read(tmp_path / "a.json")


def test_several_faults_are_listed_together(tmp_path):
    (tmp_path / "a.json").write_text(SOUND.replace("capacity", "cap").replace("4", "-4"))
    with pytest.raises(InputError, match=r"2 faults:\n.*'cap'.*\n.*negative"):
        formats.read(tmp_path / "a.json")


def test_defaults(tmp_path):
    (tmp_path / "north.json").write_text(SOUND.replace(', "fixed_cost": 3', ""))
    instance, notes = read_with_notes(tmp_path / "north.json")
    assert (instance.name, instance.plants, instance.warehouses[1].capacity) == ("north", (), math.inf)
    assert instance.outbound.tolist() == [[2], [math.inf]]
    assert "no fixed_cost for 'B': 0" in notes


def test_brackets_in_names_do_not_count_as_depth(tmp_path):
    (tmp_path / "a.json").write_text(SOUND.replace('"M"', json.dumps('\\"' + "[" * 99)))
    assert formats.read(tmp_path / "a.json").markets[0].name.count("[") == 99


def test_the_schema_accepts_what_we_write(samples):
    Draft202012Validator.check_schema(SCHEMA)
    assert SCHEMA["properties"].keys() >= {key.name for key in fields(Instance)}
    validator = Draft202012Validator(SCHEMA)
    validator.validate(json.loads((samples / "tiny.json").read_text()))
    for seed in range(30):
        validator.validate(json.loads("".join(instance_json(odd_instance(seed)))))


def test_the_schema_refuses_what_we_refuse():
    validator = Draft202012Validator(SCHEMA)
    assert validator.is_valid(json.loads(SOUND))
    assert [
        new for old, new, _ in BREAKS_THE_SCHEMA if validator.is_valid(json.loads(SOUND.replace(old, new)))
    ] == []
