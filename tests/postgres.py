"""A real PostgreSQL server, which the tests start for themselves on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import pytest

PASSWORD = "made-up-for-this-test"
INITDB = "initdb.exe" if sys.platform == "win32" else "initdb"  # Wine can see Linux's programs


@pytest.fixture(scope="session")
def server():
    pytest.importorskip("psycopg", reason="the archive extra is not installed")
    initdb = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob(f"*/bin/{INITDB}"), default=None
    )
    if not initdb:
        pytest.skip("PostgreSQL's server programs are not installed")
    user = (
        "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    )  # it will not run as root
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
        spare.close()
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def run(program, *args):
            command = [Path(initdb).with_name(program), "-D", "data", *args]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run(
            "initdb",
            "-U",
            "office",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-locale",
            "-N",
        )
        run("pg_ctl", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F", "start")
        yield port
        run("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture
def url(server):
    import psycopg

    name, address = f"a{uuid.uuid4().hex}", f"postgresql://office:{PASSWORD}@127.0.0.1:{server}/"
    with psycopg.connect(f"{address}postgres", autocommit=True) as link:
        link.execute(f"CREATE DATABASE {name}")
    return address + name
