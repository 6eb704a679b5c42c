"""The cache of compiled kernels may be damaged or unusable, and only time is lost."""

import numba
import pytest

from sscwlp.vd.kernels import cache


def doubled(number):
    return 2 * number


def kernel_in(home):
    compiled = numba.njit(doubled)
    compiled._cache = cache.KernelCache(doubled, home)
    return compiled


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_file_is_noticed_and_replaced(tmp_path, monkeypatch, ending, kept):
    monkeypatch.setattr(cache, "HOME", tmp_path)
    monkeypatch.setattr(cache, "_in_use", set())
    assert kernel_in(tmp_path)(2) == 4
    cache.mark_whole("doubled")
    assert cache.is_whole("doubled")
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    assert not cache.is_whole("doubled")
    assert kernel_in(tmp_path)(3) == 6
    again = kernel_in(tmp_path)
    assert again(4) == 8
    assert sum(again.stats.cache_hits.values()) == 1


def test_a_cache_that_cannot_be_written_is_passed_over(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(cache, "_in_use", set())
    monkeypatch.setattr(cache.IndexDataCacheFile, "save", full)
    assert kernel_in(tmp_path)(2) == 4
