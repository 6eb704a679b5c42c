import json
import shutil
import subprocess
import sys
from dataclasses import replace

import highspy
import pytest

import formats
from sscwlp import solve
from tests.support.commands import COMMAND, run
from tests.support.tables import NETWORK, TABLES, as_folder


def test_a_chain_through_every_table_format_loses_nothing(samples, tmp_path):
    source = samples / "tiny.json"
    for target in ("a.csv", "b/", "c.xlsx", "d.json"):
        code, out, _ = run("convert", source, f"{tmp_path}/{target}")
        assert (code, out) == (0, "")
        source = tmp_path / target
    assert formats.read(source) == formats.read(samples / "tiny.json")


def test_pipes(samples):
    def pipe(data, *options):
        return subprocess.run(
            [*COMMAND, "convert", "-", "-", *options], input=data, capture_output=True, check=True
        ).stdout

    workbook = pipe((samples / "formats" / "bakery.json").read_bytes(), "--to", "xlsx")
    assert pipe(workbook) == (samples / "formats" / "bakery.json").read_bytes()


def test_modelling_options_are_written_into_the_instance(samples):
    written = json.loads(run("convert", samples / "tiny.json", "-", "--max-open", 2, "--open", "Raipur").out)
    assert (written["max_open"], written["warehouses"][2]["status"]) == (2, "open")


def test_notes_are_brief_here_and_full_in_check(tmp_path):
    folder = as_folder(tmp_path, TABLES | {"plants": "Factory,Man\x1b[31mager\nHull,a\nCork,b"})
    brief, full = run("convert", folder, "-").err, run("check", folder).out
    assert "no supply column for the plants: unlimited" in brief and "sscwlp check" in brief
    assert "ignored column" not in brief and "ignored column" in " ".join(full.split())
    assert "\x1b" not in brief + full


def test_reading_options_reach_the_reader(tmp_path):
    folder = as_folder(tmp_path, TABLES | {"warehouses": TABLES["warehouses"].replace("capacity", "Space")})
    assert run("convert", folder, "-").code == 2
    assert '"capacity": 700' in run("convert", folder, "-", "--column", "capacity=Space").out
    assert "FIELD=HEADER" in run("convert", folder, "-", "--column", "Space").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["out.txt"], "cannot hold missing outbound lanes"),
        (["out.pdf"], "cannot tell the format"),
        (["out.cfl"], "can only be read"),
        (["out.json", "--to", "jsn"], "did you mean 'json'"),
        (["out.json", "--from", "cap"], "expected the numbers of warehouses and markets"),
        (["out.json", "--open", "Nowhere"], "Nowhere"),
    ],
)
def test_a_refusal_leaves_the_output_untouched(arguments, message, samples, tmp_path):
    target = tmp_path / arguments[0]
    target.write_text("before")
    code, _, err = run("convert", samples / "tiny.json", target, *arguments[1:])
    assert code == 2 and message in err
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "before"


def test_the_input_is_never_overwritten(samples, tmp_path):
    file, folder = shutil.copy(samples / "tiny.json", tmp_path), as_folder(tmp_path, TABLES)
    (tmp_path / "soft.csv").symlink_to(file)
    (tmp_path / "hard.csv").hardlink_to(file)
    clashes = [
        (file, file),
        (file, tmp_path / "soft.csv"),
        (file, tmp_path / "hard.csv"),
        (folder, f"{folder}/"),
    ]
    for source, target in [*clashes, (folder, folder / "plants.csv"), (folder / "plants.csv", f"{folder}/")]:
        code, _, err = run("convert", source, target)
        assert code == 2 and "overwrite the input" in err


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_another_solver_finds_the_same_optimum(suffix, tmp_path):
    names = ("A-1", "A 1", "=A\n1")
    instance = replace(
        NETWORK, warehouses=[replace(w, name=n) for w, n in zip(NETWORK.warehouses, names, strict=True)]
    )
    formats.write(instance, tmp_path / "a.json")
    assert run("convert", tmp_path / "a.json", tmp_path / f"a{suffix}").code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / f"a{suffix}"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solve(instance, threads=1).objective)


def test_converting_tables_imports_nothing_heavy(samples, tmp_path):
    script = (
        "import sys; from sscwlp_tui.cli.app import run; assert run(sys.argv[1:]) == 0;"
        "print(sorted({'numba', 'pyomo', 'textual', 'scipy', 'openpyxl'} & set(sys.modules)))"
    )
    command = [
        sys.executable,
        "-c",
        script,
        "convert",
        samples / "formats" / "bakery.csv",
        tmp_path / "a.json",
    ]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"
