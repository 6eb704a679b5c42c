"""Opening an instance from inside."""

import formats
from sscwlp_tui.dashboard.screens.picker import sample_paths
from tests.support.dashboard import dashboard, synchronous


@synchronous
async def test_a_bad_file_is_explained_in_place_and_a_good_one_solved(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "below").mkdir()
    (tmp_path / "below" / "a [b].json").write_text('{"warehouses": ')
    (tmp_path / "below" / "good.json").write_bytes((samples / "india.json").read_bytes())
    async with dashboard() as user:
        await user.see("Samples", "tiny.json", "below/")
        await user.press("escape", "tab", "enter")
        await user.see(r"a \[b\]\.json")
        await user.press("enter")
        await user.see(r"below/a \[b\]\.json: line 1")
        await user.press("down", "enter")
        await user.see("sscwlp  india", "Optimal")
        await user.press("f", *["down"] * sample_paths().index(samples / "tiny.json"), "enter")
        await user.see("sscwlp  tiny", "Optimal", "of 3 warehouses")
        await user.press("6")
        await user.see("No site has coordinates")


def test_every_sample_on_offer_can_be_opened_as_it_is():
    paths = sample_paths()
    assert paths
    for path in paths:
        assert formats.read(path).lanes.outbound is not None, path
