"""Check that the dependencies resolve to wheels on other systems. Nothing is installed or run.

    python tools/check_wheels.py [--extra dev] [--python 3.12]

It needs `uv` on the PATH, and the package index that uv is set to use. A system is resolved twice, to wheels only and
to the newest releases. The two must agree, since pip takes the newest release even if it then has to build it.
"""

import argparse
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement

PROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


class System(NamedTuple):
    target: str  # uv's name for it
    platform: str
    machine: str
    macos: int = 0
    pythons: tuple[str, ...] = PYTHONS

    def markers(self, python: str) -> dict[str, str]:
        """What Python would report there. uv leaves the kernel's version empty, so it cannot judge ours."""
        darwin = self.macos + 9 if self.macos < 26 else self.macos - 1
        return {
            "sys_platform": self.platform,
            "platform_machine": self.machine,
            "platform_version": f"Darwin Kernel Version {darwin}.1.0: root:xnu" if self.macos else "",
            "python_version": python,
            "python_full_version": f"{python}.0",
        }


SYSTEMS = {
    "Windows": System("x86_64-pc-windows-msvc", "win32", "AMD64"),
    "Linux": System("x86_64-manylinux_2_28", "linux", "x86_64"),
    "Linux on ARM": System("aarch64-manylinux_2_28", "linux", "aarch64"),
    "macOS 12, Intel": System("x86_64-apple-darwin", "darwin", "x86_64", 12, PYTHONS[:3]),
    "macOS 15, Intel": System("x86_64-apple-darwin", "darwin", "x86_64", 15),
    "macOS 14, Apple silicon": System("aarch64-apple-darwin", "darwin", "arm64", 14),
    "macOS 15, Apple silicon": System("aarch64-apple-darwin", "darwin", "arm64", 15),
    "macOS 26, Apple silicon": System("aarch64-apple-darwin", "darwin", "arm64", 26),
}


def requirements(system: System, python: str, extra: str | None = None) -> list[str]:
    """The project's own requirements that apply there."""
    project = tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    lines = list(project["dependencies"])
    for line in extras[extra] if extra else []:
        own = Requirement(line)
        lines += (
            [part for name in own.extras for part in extras[name]] if own.name == project["name"] else [line]
        )
    return [
        line.partition(";")[0].strip()
        for line in lines
        if (marker := Requirement(line).marker) is None or marker.evaluate(system.markers(python))
    ]


def resolve(wanted: list[str], system: System, python: str, *options: str) -> dict[str, str]:
    """The version of each package. Raises CalledProcessError if there is no solution."""
    command = ["uv", "pip", "compile", "-", "--quiet", "--python-platform", system.target]
    command += ["--python", sys.executable, "--no-python-downloads"]
    done = subprocess.run(
        [*command, "--python-version", python, *options],
        input="\n".join(wanted),
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{system.macos or 13}.0"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    return dict(re.findall(r"^([\w.-]+)==(\S+)", done.stdout, re.MULTILINE))


def verdict(system: System, python: str, extra: str | None) -> tuple[bool, str]:
    wanted = requirements(system, python, extra)
    try:
        wheels = resolve(wanted, system, python, "--only-binary", ":all:")
        newest = resolve(wanted, system, python)
    except subprocess.CalledProcessError as error:
        return False, "FAILS: " + " ".join(error.stderr.split())[:300]
    older = [f"{name} {version}" for name, version in wheels.items() if newest.get(name, version) != version]
    if older:
        return False, f"FAILS: pip would build from source. The newest with wheels: {', '.join(older)}"
    optional = (f"{'with' if name in wheels else 'without'} {name}" for name in ("pyhdf", "exactextract"))
    return True, f"wheels, {', '.join(optional)}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--extra", help="an extra to include, such as dev")
    parser.add_argument("--python", action="append", help="a version to check; may be repeated")
    given = parser.parse_args()
    failures = 0
    for name, system in SYSTEMS.items():
        for python in given.python or system.pythons:
            resolved, text = verdict(system, python, given.extra)
            failures += not resolved
            print(f"{name}, Python {python}: {text}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
