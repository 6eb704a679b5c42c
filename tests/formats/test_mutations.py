"""A damaged file is read or refused. Any other exception fails these tests."""

import io
import random
import re
import zipfile
from pathlib import Path

import pytest

import formats
from sscwlp import InputError
from tests.support.table_shapes import SHAPES
from tests.support.tables import NETWORK, TABLES, as_folder, facts

HERE = Path(__file__).parent
ROUNDS = 2
JUNK = [
    *(
        b"",
        b" ",
        b",",
        b",,",
        b";",
        b"\t",
        b"\n",
        b"\n\n",
        b'"',
        b"'",
        b"\x00",
        b"\xff",
        b"-",
        b"-1",
        b"0",
        b"1,250",
    ),
    *(
        b"1e999",
        b"9" * 400,
        b"NaN",
        b"null",
        b"true",
        b"[]",
        b"{}",
        b"[",
        b"#N/A",
        b"Total",
        b"demand",
        b"capacity",
    ),
    *(
        b"plant",
        b"from",
        b"to",
        b"type",
        b"name",
        b"max_open",
        b"lat",
        b"status",
        b"instance",
        b'"\\ud800"',
        b"Derby",
    ),
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        pieces = re.split(rb"(\n)" if rng.random() < 0.3 else rb"([\s,:<>\[\]{}]+)", data)
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        action = rng.randrange(10)
        if action < 5:
            pieces[at] = rng.choice(JUNK)
        elif action < 7:
            pieces[at], pieces[other] = pieces[other], pieces[at]
        elif action < 9:
            pieces.insert(at, pieces[other])
        else:
            del pieces[at:]
        data = b"".join(pieces)
    return data


def is_refused(read, path):
    try:
        read(path)
    except InputError as error:
        assert path.name in str(error)
        return True
    return False


@pytest.mark.parametrize(
    "name",
    [
        "bakery.json",
        "bakery.csv",
        "bakery.tcf",
        "bakery-cap.txt",
        "bakery-avella.txt",
        "bakery-two-stage.txt",
    ],
)
def test_text_files(name, samples, tmp_path):
    rng, original, refused = random.Random(name), (samples / "formats" / name).read_bytes(), 0
    for _ in range(200):
        (tmp_path / name).write_bytes(mutated(original, rng))
        refused += is_refused(formats.read, tmp_path / name)
    assert 50 < refused < 200


def test_results(released, tmp_path):
    rng, original, refused = random.Random(1), (released / "result.json").read_bytes(), 0
    for _ in range(300):
        (tmp_path / "plan.json").write_bytes(mutated(original, rng))
        refused += is_refused(formats.read_result, tmp_path / "plan.json")
    assert 50 < refused < 300


GENERAL = {
    "holmberg": b"2 4\n50 7\n60 8\n1 2 4 5\n10 20 40 50\n30 60 120 150\n\0\0",
    "mauri": b"1 1 2 2\n1 2\n3 4\n50 60 700\n5\n6\n30 40 800\n7 8\n9 10\n",
    "ufllib": b"FILE: a\n2 2 0\n1 30 1 2\n2 40 3 4\n",
    "p-median": b"5 4 2\n1 2 3\n2 3 4\n3 4 0\n2 1 9\n",
    "json": (HERE / "version_2" / "instance.json").read_bytes(),
}


@pytest.mark.parametrize("name", GENERAL)
def test_the_general_model(name, tmp_path):
    rng, refused = random.Random(name), 0
    for _ in range(100):
        (tmp_path / name).write_bytes(mutated(GENERAL[name], rng))
        refused += is_refused(formats.read, tmp_path / name)
    assert 50 < refused < 100


@pytest.mark.parametrize("name", ["network.xls", "network.xlsb", "network.ods"])
def test_other_workbooks(name, tmp_path):
    def flipped(data):
        at = rng.randrange(len(data))
        return data[:at] + bytes([rng.choice([0, 1, 127, 255])]) + data[at + 1 :]

    rng, refused, path = random.Random(name), 0, HERE / "workbooks" / name
    for _ in range(30):
        if name.endswith(".xls"):
            (tmp_path / name).write_bytes(flipped(flipped(path.read_bytes())))
        else:
            with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / name, "w") as new:
                for part in old.namelist():
                    has_cells = "sheet1" in part or part == "content.xml"
                    new.writestr(part, flipped(old.read(part)) if has_cells else old.read(part))
        refused += is_refused(formats.read, tmp_path / name)
    assert refused


def test_folders_of_every_shape(tmp_path):
    rng, refused = random.Random(2), 0
    for trial, shape in enumerate(list(SHAPES.values()) * ROUNDS):
        tables = {name: text.encode() for name, text in (TABLES | shape).items() if text}
        victim = rng.choice([name for name in shape if name in tables] or list(tables))
        (place := tmp_path / str(trial)).mkdir()
        refused += is_refused(formats.read, as_folder(place, tables | {victim: mutated(tables[victim], rng)}))
    assert trial / 4 < refused < trial


@pytest.mark.parametrize("word", ["n/a", "#REF!"])
def test_a_word_in_place_of_a_figure_never_gives_another_network(word, tmp_path):
    rng, refused = random.Random(word), 0
    for trial, shape in enumerate(list(SHAPES.values()) * ROUNDS):
        tables = {name: text for name, text in (TABLES | shape).items() if text}
        victim = rng.choice([name for name in shape if name in tables] or list(tables))
        text = tables[victim]
        if figures := list(re.finditer(r"(?<=,)[\d.]+(?=[,\n]|$)", text)):
            start, end = rng.choice(figures[:3] if trial % 2 else figures).span()
            (place := tmp_path / str(trial)).mkdir()
            folder = as_folder(place, tables | {victim: text[:start] + word + text[end:]})
            refused += (stopped := is_refused(formats.read, folder))
            assert stopped or facts(formats.read(folder)) == facts(NETWORK), (text, start)
    assert refused > trial / 2


def test_workbooks(samples, tmp_path):
    rng, original, refused = random.Random(3), (samples / "formats" / "bakery.xlsx").read_bytes(), 0
    with zipfile.ZipFile(io.BytesIO(original)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(50):
        victim = rng.choice(list(parts))
        with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
            for name, part in (parts | {victim: mutated(parts[victim], rng)}).items():
                archive.writestr(name, part)
        (tmp_path / "b.xlsx").write_bytes(mutated(original, rng))
        refused += is_refused(formats.read, tmp_path / "a.xlsx") + is_refused(
            formats.read, tmp_path / "b.xlsx"
        )
    assert 20 < refused < 100
