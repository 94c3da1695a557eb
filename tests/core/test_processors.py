import os

import pytest

from ballsat.core.processors import cores

V1 = "5:memory:/other\n4:cpu,cpuacct:/docker/box\n0::/\n"


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        (None, {}, 16),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 16),
        ("0::/\n", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/\n", {"cpu.max": "1000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "6400000 100000\n"}, 16),
        ("0::/a/b:c\n", {"a/cpu.max": "200000 100000", "a/b:c/cpu.max": "400000 100000"}, 2),
        ("0::/a/b:c\n", {"a/cpu.max": "max 100000", "a/b:c/cpu.max": "400000 100000"}, 4),
        ("0::/a\n", {"other/cpu.max": "100000 100000"}, 16),
        ("0::/../a\n", {"cpu.max": "100000 100000"}, 16),
        ("junk\n0::/a\n", {"cpu.max": "", "a/cpu.max": "5 0"}, 16),
        (V1, version_1("cpu", "400000\n"), 4),
        (V1, version_1("cpu", "-1\n") | version_1("cpu/docker/box", "150000\n"), 2),
        (V1, version_1("cpu", "-1\n") | version_1("cpu/other", "100000\n"), 16),
    ],
)
def test_a_containers_quota_limits_the_cores(groups, files, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores(tmp_path) == expected
