"""Gather what an offline Windows laptop needs into dist/fieldapp-windows. It runs on any system.

python packaging/bootstrap.py kit [PYTHON_VERSION]
"""

import shutil
import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent
KIT = HERE.parent / "dist" / "fieldapp-windows"
WHEELS = KIT / "wheels"


def pip(*args: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", "-q", *args], check=True)


def lacking(version: str) -> list[str]:
    """pip judges a requirement's marker by the system that it runs on, so that is done here."""
    windows = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": version,
        "python_full_version": f"{version}.0",
    }
    have, needed = set(), {}
    for path in WHEELS.glob("*.whl"):
        with zipfile.ZipFile(path) as wheel:
            name = next(name for name in wheel.namelist() if name.endswith(".dist-info/METADATA"))
            about = message_from_bytes(wheel.read(name))
        have.add(canonicalize_name(about["Name"]))
        extras = {"fieldapp": "archive", "psycopg": "binary"}
        for wanted in map(Requirement, about.get_all("Requires-Dist", [])):
            if not wanted.marker or wanted.marker.evaluate(
                windows | {"extra": extras.get(about["Name"], "")}
            ):
                needed[canonicalize_name(wanted.name)] = f"{wanted.name}{wanted.specifier}"
    return [wanted for name, wanted in needed.items() if name not in have]


def main(version: str = "3.12") -> None:
    shutil.rmtree(KIT, ignore_errors=True)
    shutil.rmtree(HERE.parent / "build" / "lib", ignore_errors=True)  # or deleted files live on
    pip("wheel", "--no-deps", "--wheel-dir", WHEELS, HERE.parent)
    while wanted := lacking(version):
        target = ("--platform", "win_amd64", "--python-version", version, "--only-binary", ":all:")
        pip("download", "--no-deps", *target, "-c", HERE / "constraints.txt", "-d", WHEELS, *wanted)
    script = (HERE / "install.cmd").read_text("utf-8").replace("@VERSION@", version)
    (KIT / "install.cmd").write_text(script, "utf-8", newline="\r\n")
    shutil.copy(HERE / "fieldapp.ico", KIT)
    print(f"Wrote {KIT}: {len(list(WHEELS.iterdir()))} wheels, for Python {version}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
