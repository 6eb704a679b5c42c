"""Whatever goes wrong during a write, what was there before stays whole."""

import errno
import os
import shutil
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

import formats
from formats.base import files
from formats.base.notes import Log
from formats.instances.cells.reading import path_grids
from sscwlp import InputError
from tests.support.tables import NETWORK

OLD = replace(NETWORK, name="old")
NEW = replace(NETWORK, name="new", inbound=NETWORK.inbound + 1, outbound=NETWORK.outbound + 1)
INSTANCE_FILES = ["a.json", "a.csv", "a.xlsx", "a.txt", "a.lp", "a.mps", "a/"]
RESULT_FILES = ["plan.json", "plan.csv", "plan.xlsx", "plan.html", "plan.geojson"]


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@contextmanager
def full_disk():
    """No file can grow past 50 bytes, scratch files included."""
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@contextmanager
def read_only_folders():
    """Permissions would not do, as they do not bind an administrator."""

    def refuse(path, mode="r", *arguments, **keywords):
        if mode == "xb":
            raise OSError(errno.EROFS, os.strerror(errno.EROFS))
        return usual(path, mode, *arguments, **keywords)

    usual = Path.open
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        yield


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("trouble", [full_disk, read_only_folders])
@pytest.mark.parametrize("name", INSTANCE_FILES + RESULT_FILES)
def test_a_failed_write_changes_nothing(name, trouble, released, tmp_path):
    placed, result = formats.read(released / "instance.json"), formats.read_result(released / "result.json")

    def write(instance):
        if name in RESULT_FILES:
            formats.write_result(result, tmp_path / name, instance=placed)
        else:
            formats.write(instance, f"{tmp_path}/{name}")

    write(OLD)
    before = everything_in(tmp_path)
    with pytest.raises(InputError, match="cannot write"), trouble():
        write(NEW)
    assert everything_in(tmp_path) == before


def test_a_new_folder_is_whole_or_absent(tmp_path):
    with pytest.raises(InputError, match="cannot write"), full_disk():
        formats.write(NEW, f"{tmp_path}/a/")
    assert everything_in(tmp_path) == {}


def test_a_folder_is_the_old_instance_or_the_new_at_every_moment(tmp_path, monkeypatch):
    """A copy made before each rename is what a kill at that moment would leave."""
    formats.write(OLD, f"{tmp_path}/a/")
    copies, rename = [], Path.replace

    def copy_and_rename(source, target):
        copies.append(shutil.copytree(tmp_path / "a", tmp_path / str(len(copies))))
        return rename(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copy_and_rename)
        formats.write(NEW, f"{tmp_path}/a/")
    assert len(copies) > 5
    assert formats.read(tmp_path / "a") == NEW
    assert all(formats.read(copy) == OLD for copy in copies)
    notes = []
    path_grids(copies[4], None, Log(notes.append))
    assert any(note.warning and "cut short" in note for note in notes)
    formats.write(NEW, f"{copies[4]}/")
    assert formats.read(copies[4]) == NEW


@contextmanager
def held_open(name, tries):
    """As on Windows, where a file that another program has open cannot be replaced."""
    refusals, rename = iter(range(tries)), Path.replace

    def replace_unless_open(source, target):
        if Path(target).name == name and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "_PAUSES", (0, 0, 0))
        patch.setattr(Path, "replace", replace_unless_open)
        yield


def test_a_file_that_is_open_for_a_moment_is_still_replaced(tmp_path):
    with held_open("a.json", tries=2):
        formats.write(NEW, tmp_path / "a.json")
    assert formats.read(tmp_path / "a.json") == NEW


def test_a_table_that_stays_open_leaves_the_whole_folder_as_it_was(tmp_path):
    formats.write(OLD, f"{tmp_path}/a/")
    before = everything_in(tmp_path)
    with (
        pytest.raises(InputError, match="outbound.csv: .*open in another program"),
        held_open("outbound.csv", 99),
    ):
        formats.write(NEW, f"{tmp_path}/a/")
    assert everything_in(tmp_path) == before


@pytest.mark.parametrize(("name", "table"), [("a.csv", "a.csv"), ("a/", "a/markets.csv")])
def test_a_byte_order_mark_is_written_if_asked(name, table, tmp_path):
    for bom in (False, True):
        formats.write(OLD, f"{tmp_path}/{name}", bom=bom)
        assert (tmp_path / table).read_bytes().startswith(b"\xef\xbb\xbf") == bom
        assert formats.read(tmp_path / name) == OLD
