"""A few numbers in range do not make a file an earlier repair."""

import pytest

import ballsat

CLAUSES = [[-1, 2], [-2, 3], [3, 50]]


@pytest.mark.parametrize("content", ["42\n", "1\n2\n3\n", "3\n-2\n10\n"])
@pytest.mark.parametrize("center", ["zeros", "closed.txt"])
def test_another_file_of_numbers_is_kept(tmp_path, monkeypatch, center, content):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "closed.txt").write_text("1 -2 0\n")
    (tmp_path / "data").write_text(content)
    with pytest.raises(ballsat.InputError, match="refusing"):
        ballsat.nearest(CLAUSES, center, output="data")
    assert (tmp_path / "data").read_text() == content


@pytest.mark.parametrize("center", ["zeros", "closed.txt", "bare.txt", [1, -2]])
def test_an_earlier_repair_is_replaced(tmp_path, monkeypatch, center):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "closed.txt").write_text("1 -2 0\n")
    (tmp_path / "bare.txt").write_text("1\n-2\n")
    for pin in 1, -1:
        ballsat.nearest(CLAUSES, center, assume=[pin], output="out")
        assert str(pin) in (tmp_path / "out").read_text().split()
