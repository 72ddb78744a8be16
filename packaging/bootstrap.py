"""Set up a checkout, then open the demo, run every check or build. Needs only Python 3.11.

python3 packaging/bootstrap.py demo|check|setup|bundle|installer|kit
"""

import hashlib
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"

# What Qt loads on Debian, and a font.
FOR_WINDOW = """
    fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libx11-xcb1
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0
    libxcb-shape0 libxcb-sync1 libxcb-xfixes0 libxcb-xkb1 libxkbcommon-x11-0
"""
FOR_CHECKS = "postgresql xdotool xvfb"


def run(*command: str | Path) -> None:
    """Show a command and run it in the checkout. If it fails, this script ends with its status."""
    print("+", *command, flush=True)
    status = subprocess.run(command, cwd=ROOT).returncode
    if status:
        sys.exit(status)


def is_installed(package: str) -> bool:
    # Debian 13 renamed some libraries with the suffix t64.
    query = ["dpkg-query", "-W", "-f=${db:Status-Status}\n", package, f"{package}t64"]
    return "installed" in subprocess.run(query, capture_output=True, text=True).stdout.split()


def install_system_packages(needed: list[str], optional: list[str]) -> None:
    """Install what is missing, where there is apt. Optional packages never ask for a password."""
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return
    is_root = os.geteuid() == 0
    missing = [package for package in needed if not is_installed(package)]
    extras = [package for package in optional if not is_installed(package)]
    if not missing and not (extras and is_root):
        return
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    if not is_root:
        if not shutil.which("sudo"):
            sys.exit(f"Ask an administrator to run: apt-get install {' '.join(missing)}")
        apt.insert(0, "sudo")
    wait_for_lock = ["-o", "DPkg::Lock::Timeout=60"]
    install = [*apt, *wait_for_lock, "install", "-y", "-qq", "--no-install-recommends"]
    subprocess.run([*apt, "update", "-qq"])
    if missing:
        run(*install, *missing)
    if extras and subprocess.run([*install, *extras]).returncode:
        print("Going on without", *extras)


def can_make_venv() -> bool:
    """Debian ships Python without the part that makes a virtual environment."""
    found = subprocess.run([sys.executable, "-c", "import ensurepip"], capture_output=True)
    return found.returncode == 0


def set_up_system(task: str) -> None:
    """Install the system's packages that a task needs."""
    needed = FOR_WINDOW.split()
    if task == "bundle":
        needed.append("binutils")
    if not can_make_venv():
        needed.append(f"python3.{sys.version_info.minor}-venv")
    optional = []
    if task == "check":
        optional = FOR_CHECKS.split()
    elif not shutil.which("paplay"):
        optional = ["alsa-utils"]  # to play the sounds
    install_system_packages(needed, optional)


def set_up_venv(task: str) -> None:
    """Install fieldapp in .venv with what a task needs, unless that has been done already."""
    target = {"check": ".[dev]", "bundle": ".[bundle]"}.get(task, ".")
    # The stamp's name changes with the dependencies, and when the checkout is moved.
    recipe = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)
    stamp = VENV / f"installed-{hashlib.sha256(recipe + target.encode()).hexdigest()[:16]}"
    if not stamp.exists():
        if not shutil.which("pip", path=TOOLS):
            run(sys.executable, "-m", "venv", VENV)
        run(TOOLS / "python", "-m", "pip", "install", "-q", "-c", CONSTRAINTS, "-e", target)
        stamp.touch()


def set_up(task: str) -> None:
    """Both steps mostly wait for downloads, so they go together unless one needs the other."""
    if not can_make_venv():
        set_up_system(task)
        set_up_venv(task)
        return
    with ThreadPoolExecutor() as pool:
        libraries = pool.submit(set_up_venv, task)
        set_up_system(task)
        libraries.result()


def make_installer() -> None:
    """Wrap the Windows bundle in dist/fieldapp in an installer. NSIS does this on any system."""
    import tomllib  # an older Python must get as far as being told that it is too old

    bundle = ROOT / "dist" / "fieldapp"
    if not (bundle / "fieldapp-window.exe").exists():
        sys.exit(f"There is no Windows bundle in {bundle}. Run the task `bundle` on Windows first.")
    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_place)
    if not makensis:
        sys.exit("The installer is made by NSIS 3. Install that first.")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    output = ROOT / "dist" / f"fieldapp-{version}-setup.exe"
    values = (f"-DVERSION={version}", f"-DBUNDLE={bundle}", f"-DOUTPUT={output}")
    run(makensis, "-V2", *values, ROOT / "packaging" / "installer.nsi")
    print(f"Wrote {output}.")


def check() -> None:
    run(TOOLS / "ruff", "check", ".")
    run(TOOLS / "ruff", "format", "--check", ".")
    # Many tests start the program afresh, and each start would otherwise compile it again.
    run(TOOLS / "python", "-m", "compileall", "-q", "-j", "0", "fieldapp", "db", "estimators")
    run(TOOLS / "lint-imports")
    # mypy uses one core, so the tests run beside it.
    with ThreadPoolExecutor() as pool:
        typing = pool.submit(run, TOOLS / "mypy")
        workers = str((os.cpu_count() or 1) + 1)  # one is usually waiting for a window or the disk
        run(TOOLS / "pytest", "--numprocesses", workers, "--dist", "worksteal", *sys.argv[2:])
        typing.result()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("fieldapp needs Python 3.11 or later.")
    task = sys.argv[1] if len(sys.argv) > 1 else ""
    if task not in ("demo", "check", "setup", "bundle", "installer", "kit"):
        sys.exit(__doc__)
    if task == "installer":
        make_installer()
        return
    set_up(task)
    if task == "demo":
        run(TOOLS / "fieldapp", "demo", *sys.argv[2:])
    elif task == "bundle":
        run(TOOLS / "pyinstaller", "--noconfirm", ROOT / "packaging" / "fieldapp.spec")
    elif task == "kit":
        run(TOOLS / "python", ROOT / "packaging" / "windows_kit.py", *sys.argv[2:])
    elif task == "check":
        check()


if __name__ == "__main__":
    main()
