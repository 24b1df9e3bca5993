"""The cache of compiled code, with a kernel small enough to compile in a moment."""

import pytest

from districting.search import compiling


def doubled(number):
    return 2 * number


def cut_short(content):
    return content[: len(content) // 2]


def zeroed_in_the_middle(content):
    middle = len(content) // 2
    return content[:middle] + bytes(64) + content[middle + 64 :]


@pytest.mark.parametrize("damage", [lambda _: b"", cut_short, zeroed_in_the_middle])
@pytest.mark.parametrize("ending", [".nbi", ".nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(ending, damage, tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "_cache_folder", lambda: tmp_path)

    def came_from_the_cache():
        kernel = compiling.kernel(doubled)
        assert kernel(21) == 42
        return bool(kernel.stats.cache_hits)

    assert not came_from_the_cache()
    (file,) = tmp_path.rglob(f"*{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [came_from_the_cache(), came_from_the_cache()] == [False, True]
