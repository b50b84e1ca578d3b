"""The markers in pyproject.toml choose pyhdf and exactextract where they have wheels, and nowhere else."""

import pytest
from check_wheels import SYSTEMS, System, requirements


@pytest.mark.parametrize(
    ("platform", "machine", "macos", "python", "expected"),
    [
        ("linux", "x86_64", 0, "3.11", ["pyhdf>=0.11.6"]),
        ("linux", "x86_64", 0, "3.15", []),
        ("linux", "aarch64", 0, "3.12", []),
        ("win32", "AMD64", 0, "3.14", ["pyhdf>=0.11.6"]),
        ("win32", "ARM64", 0, "3.12", []),
        ("darwin", "x86_64", 15, "3.12", []),
        ("darwin", "arm64", 13, "3.12", []),
        ("darwin", "arm64", 14, "3.13", ["pyhdf==0.11.6"]),
        ("darwin", "arm64", 15, "3.14", []),
        ("darwin", "arm64", 26, "3.14", ["pyhdf==0.11.7"]),
    ],
)
def test_pyhdf_follows_its_wheels(platform, machine, macos, python, expected):
    wanted = requirements(System("", platform, machine, macos), python, extra="dev")
    assert [line for line in wanted if line.startswith("pyhdf")] == expected


def test_exactextract_is_left_out_only_on_linux_with_arm():
    lacking = [name for name, one in SYSTEMS.items() if "exactextract>=0.3" not in requirements(one, "3.12")]
    assert lacking == ["Linux on ARM"]
