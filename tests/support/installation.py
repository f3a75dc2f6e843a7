"""The project's wheel in an environment of its own, made without a network."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Installation:
    """A new environment that holds the wheel, and borrows its dependencies from this one."""

    def __init__(self, folder):
        self.work = folder / "work"
        self.work.mkdir()
        home = folder / "environment"
        venv.create(home, symlinks=True)
        self.bin = home / "bin"
        build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
        subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
        (self.wheel,) = folder.glob("*.whl")
        pip = [sys.executable, "-m", "pip", "--python", self.bin / "python"]
        install = [*pip, "install", "--no-index", "--no-deps", self.wheel]
        subprocess.run(install, check=True, capture_output=True)
        # A path file adds the dependencies, but not the link to the checkout that lies among them.
        (self.packages,) = home.glob("lib/python*/site-packages")
        (self.packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    def run(self, program, *arguments):
        """Run one of the environment's programs with nothing else on PATH, so with no Node."""
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        return subprocess.run(
            [self.bin / program, *map(str, arguments)],
            cwd=self.work,
            env=environment | {"PATH": str(self.bin)},
            capture_output=True,
            text=True,
        )
