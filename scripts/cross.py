#!/usr/bin/env python3
"""Checks and tests xgrep for other systems, from x86-64 Linux.

check     lints the workspace, with its tests and benchmarks, for Windows, macOS and aarch64 Linux
aarch64   runs tests under qemu-user: by default, those of the engine
windows   runs tests under Wine: by default, all

Further arguments go to `cargo test`, as in `scripts/cross.py windows --test cli examples`.
"""

import subprocess
import sys
from pathlib import Path

from common import ROOT, output, require, run

# Each Cargo command gets a folder here, since its settings would make Cargo build the others' crates again.
BUILD = ROOT / "target/cross"
CHECKED = ["x86_64-pc-windows-gnu", "aarch64-apple-darwin", "aarch64-unknown-linux-gnu"]

# Rust's standard library takes random numbers from this function, which Wine 8.0 lacks.
PROCESS_PRNG = """
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
"""


def has_standard_library(target: str) -> bool:
    """Whether `target` has one, or rustup can fetch it."""
    if Path(output("rustc", "--print", "target-libdir", "--target", target)).exists():
        return True
    try:
        return subprocess.run(["rustup", "target", "add", target], timeout=180, check=False).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def standard_library_source() -> Path:
    version = output("rustc", "--version").split()[1]
    folder = ROOT / "target/tools" / f"rust-src-{version}"
    library = folder / "lib/rustlib/src/rust/library"
    if not library.exists():
        micromamba = require("micromamba", "it, or rustup, to get Rust's standard library for other targets")
        run(micromamba, "create", "--yes", "--quiet", "-p", folder, "-c", "conda-forge", f"rust-src={version}")
    return library


def cargo(command: str, targets: list[str], arguments: list[str], env: dict[str, str]) -> None:
    options = ["--locked", f"--target-dir={BUILD / command}", *(f"--target={target}" for target in targets)]
    if not all(map(has_standard_library, targets)):
        options.append("-Zbuild-std")
        env = {**env, "RUSTC_BOOTSTRAP": "1", "__CARGO_TESTS_ONLY_SRC_ROOT": str(standard_library_source())}
    run("cargo", command, *options, *arguments, env=env)


def check() -> None:
    # Nothing is linked, so the C libraries need no compiler.
    env = {f"{tool}_{target.replace('-', '_')}": "true" for target in CHECKED for tool in ("CC", "AR")}
    cargo("clippy", CHECKED, ["--workspace", "--all-targets", "--keep-going", "--", "-D", "warnings"], env)


def test_on_aarch64(arguments: list[str]) -> None:
    linker = require("aarch64-linux-gnu-gcc", "gcc-aarch64-linux-gnu and libc6-dev-arm64-cross")
    env = {
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER": linker,
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER": require("qemu-aarch64", "qemu-user"),
        "QEMU_LD_PREFIX": "/usr/aarch64-linux-gnu",
    }
    cargo("test", ["aarch64-unknown-linux-gnu"], arguments or ["-p", "xgrep-engine"], env)


def test_on_windows(arguments: list[str]) -> None:
    compiler = require("x86_64-w64-mingw32-gcc", "gcc-mingw-w64-x86-64-win32")
    wine, home = require("wine", "wine and wine64"), BUILD / "wine"
    env = {
        "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER": wine,
        "LC_ALL": "C.UTF-8",
        "WINEPREFIX": str(home),
        "WINEDEBUG": "-all",
    }
    library = home / "drive_c/windows/system32/bcryptprimitives.dll"
    if not library.exists():
        home.mkdir(parents=True, exist_ok=True)
        run(wine, "wineboot", "--init", env=env)
    if not library.exists():
        source = home / "process_prng.c"
        source.write_text(PROCESS_PRNG)
        run(compiler, "-shared", "-o", library, source, "-ladvapi32")
    cargo("test", ["x86_64-pc-windows-gnu"], arguments or ["--workspace"], env)


def main() -> None:
    match sys.argv[1:]:
        case ["check"]:
            check()
        case ["aarch64", *arguments]:
            test_on_aarch64(arguments)
        case ["windows", *arguments]:
            test_on_windows(arguments)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
