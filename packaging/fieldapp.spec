# PyInstaller's recipe, for Linux and Windows alike: python packaging/bootstrap.py bundle
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
analysis = Analysis(
    [str(root / "main.py")],
    pathex=[str(root)],
    # Commands, workspaces, models and holidays are imported by name, when first wanted.
    hiddenimports=[
        ".".join(path.relative_to(root).with_suffix("").parts)
        for path in (root / "fieldapp").rglob("[a-z]*.py")
    ]
    + collect_submodules("holidays.countries")
    + collect_submodules("tzdata"),
    datas=[
        (str(root / "resources"), "resources"),
        (str(root / "docs"), "docs"),
        (str(root / "db" / "migrations"), "db/migrations"),  # Alembic reads them as files
        *collect_data_files("holidays", includes=["locale/*/*/US.mo"]),
        *collect_data_files("tzdata"),  # its table of cities is read on every system
        *collect_data_files("docx", include_py_files=True),  # its templates are found from its code
        *copy_metadata("fieldapp"),
    ],
    # Only read_survey needs pandas, and a notebook cannot import from a bundle.
    excludes=["tkinter", "pandas", "pytest", "mypy"],
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)
modules = PYZ(analysis.pure)
# On Windows a program either has a console or has not, so the shortcut gets one of its own.
programs = {"fieldapp": True} | ({"fieldapp-window": False} if sys.platform == "win32" else {})
COLLECT(
    *(
        EXE(
            modules,
            analysis.scripts,
            name=name,
            console=console,
            exclude_binaries=True,
            icon=str(root / "packaging" / "fieldapp.ico"),
        )
        for name, console in programs.items()
    ),
    analysis.binaries,
    analysis.datas,
    name="fieldapp",
)
