#!/usr/bin/env python3
"""Makes packages in target/packages, and tries each in an empty directory.

archive   a .tar.gz, or for Windows a .zip, to unpack into a prefix such as ~/.local
deb       a package for Debian and Ubuntu; needs dpkg-deb
wheel     a package for pipx and uv
"""

import argparse
import gzip
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import venv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from common import ROOT, output, require, run

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NAME: str = PROJECT["name"]
VERSION: str = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))["workspace"]["package"]["version"]
PROGRAMS = ["xgrep", "xrg", "xre", "xgrep-index"]
MATURIN = "maturin==1.17.3"
BUILD = ROOT / "target"
PACKAGES = BUILD / "packages"

# Where each file of `completions/` goes under `share/`.
COMPLETIONS = {
    "{}.1": "man/man1/{}.1",
    "{}.bash": "bash-completion/completions/{}",
    "_{}": "zsh/site-functions/_{}",
    "{}.fish": "fish/vendor_completions.d/{}.fish",
    "_{}.ps1": "powershell/completions/_{}.ps1",
}


@dataclass(frozen=True)
class Target:
    """A system, as Rust names it."""

    triple: str

    @property
    def is_linux(self) -> bool:
        return "-linux-" in self.triple

    @property
    def is_windows(self) -> bool:
        return "-windows-" in self.triple

    def build_options(self) -> list[str]:
        return ["--locked", "--profile=dist", f"--target={self.triple}", f"--target-dir={BUILD}"]

    def build_environment(self) -> dict[str, str]:
        """Links the C library in where the system allows it, so that the binaries need no version of it."""
        cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
        flags = ["-Ctarget-feature=+crt-static", f"--remap-path-prefix={cargo_home}=cargo"]
        return {"CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags), "PCRE2_SYS_STATIC": "1"}


def copy(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, destination)


def add_programs(target: Target, prefix: Path) -> None:
    run("cargo", "build", *target.build_options(), env=target.build_environment())
    for program in PROGRAMS:
        name = program + ".exe" * target.is_windows
        copy(BUILD / target.triple / "dist" / name, prefix / "bin" / name)
        (prefix / "bin" / name).chmod(0o755)


def add_documents(target: Target, prefix: Path) -> None:
    for source, destination in COMPLETIONS.items():
        for program in PROGRAMS:
            copy(ROOT / "completions" / source.format(program), prefix / "share" / destination.format(program))
    documents = prefix / "share/doc" / NAME
    for folder in ("docs", "samples"):
        shutil.copytree(ROOT / folder, documents / folder, copy_function=shutil.copyfile)
    for name in ("README.md", "LICENSE"):
        copy(ROOT / name, documents / name)
    (documents / "THIRD-PARTY-LICENSES").write_text(third_party_licenses(target), encoding="utf-8")


def license_texts(crate: Path) -> list[str]:
    """Those of the crate in this folder, and of any C library that it carries."""
    texts = []
    for path in sorted(filter(Path.is_file, crate.rglob("*"))):
        # xz also has the GPL, for scripts that are not linked.
        if path.name.startswith(("LICEN", "COPYING")) and "GPL" not in path.name:
            texts.append(path.read_text(encoding="utf-8", errors="replace"))
        # PCRE2 and its JIT compiler come with their terms only in a comment.
        elif path.name in ("pcre2_config.c", "sljitLir.c"):
            texts.append(path.read_text(encoding="utf-8").split("\n#")[0])
    return texts


def third_party_licenses(target: Target) -> str:
    """The licences of all that is linked in, with each text once."""
    tree = ["cargo", "tree", "--locked", f"--target={target.triple}", "--edges=normal,no-proc-macro", "--prefix=none"]
    linked = {tuple(line.split()[:2]) for line in output(*tree).splitlines()}
    metadata = output("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={target.triple}")
    users: dict[str, list[str]] = {}
    for crate in json.loads(metadata)["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            texts = license_texts(Path(crate["manifest_path"]).parent)
            for text in dict.fromkeys(texts or [f"Under the licence {crate['license']}."]):
                users.setdefault(text.strip(), []).append(f"{crate['name']} {crate['version']}")
    users["Under the licence MIT OR Apache-2.0."] = ["Rust's standard library"]
    if target.triple.endswith("-linux-gnu"):
        terms = "Under the GNU LGPL, 2.1 or later: https://www.gnu.org/software/libc/"
        users[f"{terms}\nTo link xgrep with another version, build it from its source."] = ["The GNU C Library"]
    return "".join(f"==== {', '.join(names)} ====\n\n{text}\n\n" for text, names in users.items())


def make_archive(target: Target, scratch: Path) -> Path:
    prefix = scratch / f"{NAME}-{VERSION}-{target.triple}"
    add_programs(target, prefix)
    add_documents(target, prefix)
    if target.is_windows:
        return Path(shutil.make_archive(str(PACKAGES / prefix.name), "zip", scratch, prefix.name))

    def owned_by_root(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "root", "root"
        return member

    package = PACKAGES / f"{prefix.name}.tar.gz"
    with tarfile.open(package, "w:gz") as archive:
        archive.add(prefix, prefix.name, filter=owned_by_root)
    return package


def install_archive(package: Path, place: Path) -> Path:
    shutil.unpack_archive(package, place)
    return next(place.glob("*/bin"))


def make_deb(target: Target, scratch: Path) -> Path:
    architecture = {"x86_64": "amd64", "aarch64": "arm64"}.get(target.triple.split("-")[0])
    if not (architecture and target.is_linux):
        sys.exit(f"a .deb is for Linux on x86-64 or ARM, and not for {target.triple}")
    dpkg_deb, root = require("dpkg-deb", "dpkg"), scratch / "root"
    share = root / "usr/share"
    add_programs(target, root / "usr")
    add_documents(target, root / "usr")
    (share / "zsh/site-functions").rename(share / "zsh/vendor-completions")
    copy(ROOT / "LICENSE", share / "doc" / NAME / "copyright")
    for page in list(share.glob("man/man1/*.1")):
        page.with_suffix(".1.gz").write_bytes(gzip.compress(page.read_bytes(), mtime=0))
        page.unlink()
    summary = PROJECT["description"].removeprefix("A ")
    fields = {
        "Package": NAME,
        "Version": VERSION,
        "Architecture": architecture,
        "Maintainer": "The xgrep contributors <contributors@xgrep.invalid>",
        "Installed-Size": sum(path.stat().st_size for path in root.rglob("*")) // 1024,
        "Conflicts": "xgrep",
        "Section": "utils",
        "Priority": "optional",
        "Description": f"{summary}\n It searches trees of source code and logs, with ripgrep's flags.",
    }
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text("".join(f"{name}: {value}\n" for name, value in fields.items()))
    package = PACKAGES / f"{NAME}_{VERSION}_{architecture}.deb"
    run(dpkg_deb, "--root-owner-group", "-Zxz", "--build", root, package)
    return package


def install_deb(package: Path, place: Path) -> Path:
    run("dpkg-deb", "--extract", package, place)
    return place / "usr/bin"


def python_with(requirement: str | Path, place: Path) -> Path:
    """Installs into a virtual environment at `place`, and returns the folder of its commands."""
    commands = place / ("Scripts" if os.name == "nt" else "bin")
    if not commands.exists():
        venv.create(place, with_pip=True)
    run(commands / "python", "-m", "pip", "install", "--quiet", requirement)
    return commands


def make_wheel(target: Target, scratch: Path) -> Path:
    maturin = python_with(MATURIN, BUILD / "tools/maturin") / "maturin"
    tags = ["--compatibility=manylinux2014"] if target.is_linux else []
    # maturin takes the files for the prefix from a folder of this name, and has no flag for another.
    data = ROOT / f"{NAME}.data"
    try:
        add_documents(target, data / "data")
        run(maturin, "build", *target.build_options(), "--out", scratch, *tags, env=target.build_environment())
    finally:
        shutil.rmtree(data, ignore_errors=True)
    wheel = next(scratch.glob("*.whl"))
    copy(wheel, PACKAGES / wheel.name)
    return PACKAGES / wheel.name


def try_commands(commands: Path, place: Path) -> None:
    """Runs them as they are installed, on files in `place`."""
    (place / "dir").mkdir()
    (place / "dir/text").write_text("aab\nabb\ncafe\u0301\n", encoding="utf-8", newline="\n")
    for (program, *arguments), wanted in [
        (["xgrep", "a*b & ~(.*bb.*)", "dir/"], "dir/text:aab"),
        (["xrg", "-cP", r"^(\w+)\1?$", "dir/text"], "3"),
        (["xre", "equiv", "a+", "aa*"], "yes: each matches the same texts"),
        (["xgrep-index", "--version"], f"xgrep-index {VERSION}"),
    ]:
        if (printed := output(commands / program, *arguments, cwd=place)) != wanted:
            sys.exit(f"the installed {program} printed {printed!r}, and not {wanted!r}")
    if not (commands.parent / "share/bash-completion/completions/xgrep").exists():
        sys.exit("the package lacks the completions")
    if sys.platform == "linux":
        libraries = subprocess.run(["ldd", commands / "xgrep"], capture_output=True, text=True, check=False).stdout
        if "=>" in libraries:
            sys.exit(f"the installed xgrep needs libraries:\n{libraries}")
        if os.geteuid() == 0:
            # A static glibc can crash when it looks up the home of a user that it does not know.
            place.chmod(0o755)
            search: list[str | Path] = [commands / "xgrep", "-q", "--no-require-git", "aab", "dir"]
            subprocess.run(search, cwd=place, env={}, user=54321, check=True)


KINDS: dict[str, tuple[Callable[[Target, Path], Path], Callable[[Path, Path], Path]]] = {
    "archive": (make_archive, install_archive),
    "deb": (make_deb, install_deb),
    "wheel": (make_wheel, python_with),
}


def main() -> None:
    require("cargo", "Rust")
    host = output("rustc", "--print", "host-tuple")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="+", choices=KINDS)
    parser.add_argument("--target", default=host, help="another system, whose packages are then not tried")
    arguments = parser.parse_args()
    os.umask(0o022)
    PACKAGES.mkdir(parents=True, exist_ok=True)
    for make, install in (KINDS[kind] for kind in arguments.kinds):
        with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory() as place:
            package = make(Target(arguments.target), Path(scratch))
            if is_tried := arguments.target == host:
                try_commands(install(package, Path(place, "installed")), Path(place))
            print(f"made {'and tried' if is_tried else 'but did not try'} {package.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
