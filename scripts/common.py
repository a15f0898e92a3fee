"""What the scripts share: the project's root, and running other programs."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run(*command: str | Path, env: Mapping[str, str] | None = None) -> None:
    """Runs a command with `env` added to the environment, and ends the script if it fails."""
    if status := subprocess.run(command, cwd=ROOT, env={**os.environ, **(env or {})}, check=False).returncode:
        sys.exit(f"`{shlex.join(map(str, command))}` failed with exit status {status}")


def output(*command: str | Path, cwd: Path = ROOT) -> str:
    """What a command prints, without white space at its ends."""
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.strip()


def require(program: str, package: str) -> str:
    """The path of `program`. Without it the script ends, and says what to install."""
    return shutil.which(program) or sys.exit(f"{program} is not on PATH: install {package}")
