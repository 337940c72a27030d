"""Sets up an environment that holds only what ships, freezes it, and tries the result."""

import argparse
import shutil
import sys
from pathlib import Path

from launch_process import Runner, SetupError, exit_code, run_aside, say
from launch_system import provide_qt, provide_venv

from terminal.cli import system_libraries

_SUFFIX = ".exe" if sys.platform == "win32" else ""
# What PyInstaller makes, each with a path that only a bundle has.
_PRODUCTS = {"bestpage": "licences/README.txt", "Bestpage.app": "Contents/MacOS/bestpage"}


def main(checkout: Path, arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description="Build a folder that runs without Python.")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="gets bestpage/")
    out = parser.parse_args(arguments).out.absolute()

    def work() -> int:
        print(build(checkout, out, run_aside))
        return 0

    return exit_code(work, "The bundle could not be built")


def build(checkout: Path, out: Path, run: Runner) -> Path:
    """Returns the program. An earlier bundle stays until the new one has run."""
    _check_out(out)
    work = checkout / "build" / "bundle"
    python = _environment(checkout, work / "environment", run)
    # The libraries that Qt needs are copied from this machine.
    provide_qt(["xcb"], run)
    if needs := system_libraries.missing("xcb"):
        raise SetupError(system_libraries.explain(needs))
    made = work / "made"
    shutil.rmtree(made, ignore_errors=True)
    say("Freezing the program")
    folders = ["--distpath", str(made), "--workpath", str(work / "scratch")]
    spec = str(checkout / "packaging" / "bestpage.spec")
    if run([python, "-I", "-m", "PyInstaller", "--clean", "--log-level=WARN", *folders, spec]):
        raise SetupError("PyInstaller failed. Its messages above say why.")
    say("Trying the window on its embedded venue")
    program = Path("bestpage", f"bestpage{_SUFFIX}")
    if run([str(made / program), "screenshot", "--out", str(work / "trial.png")]):
        raise SetupError(f"The bundle in {made} does not run. Its message above says why.")
    for name in _PRODUCTS:
        if (made / name).exists():
            if (out / name).exists():
                shutil.rmtree(out / name)
            shutil.move(made / name, out / name)
    return out / program


def _check_out(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise SetupError(f"--out: {out} is a file, not a folder.")
    for name, mark in _PRODUCTS.items():
        taken = out / name
        if taken.is_symlink() or (taken.exists() and not (taken / mark).exists()):
            raise SetupError(f"{taken} exists and is not a bundle. Choose another --out.")
    out.mkdir(parents=True, exist_ok=True)


def _environment(checkout: Path, folder: Path, run: Runner) -> str:
    """Made afresh, since PyInstaller packs any optional import that it can find."""
    provide_venv(run)
    say(f"Creating the build environment in {folder}")
    if run([sys.executable, "-I", "-m", "venv", "--clear", str(folder)]):
        raise SetupError(f"Python could not create {folder}. Its message above says why.")
    python = str(folder / ("Scripts" if sys.platform == "win32" else "bin") / f"python{_SUFFIX}")
    pip = [python, "-I", "-m", "pip", "--disable-pip-version-check", "install", "--no-input", "-q"]
    pins = str(checkout / "packaging" / "constraints.txt")
    if run([*pip, "--no-compile", "-c", pins, f"{checkout}[bundle]"]):
        raise SetupError("pip could not install the packages. Its messages above say why.")
    return python
