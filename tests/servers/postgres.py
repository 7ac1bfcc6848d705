"""PostgreSQL with PostGIS on loopback. The fixture `database` is a connection to an empty one."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.systems import ON_WINDOWS

VARIABLE = "EKIJO_POSTGRES_URL"
PASSWORD = "planted-postgres-password"


def programs():
    """The folder of a PostgreSQL that has PostGIS: Debian's, or the one on the PATH."""
    for control in sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control")):
        if (folder := Path("/usr/lib/postgresql", control.parts[-3], "bin")).joinpath("initdb").exists():
            return folder
    folder = Path(shutil.which("initdb") or "/nowhere/bin/initdb").parent
    return folder if any(folder.parent.glob("share/**/postgis.control")) else None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def postgres_server(*settings):
    """Gives the URL of `office`, a role that owns the database and is no superuser."""
    import psycopg

    # PostgreSQL refuses to run as root.
    user = {"user": "nobody", "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory(prefix="ekijo-postgres-") as folder:
        if user:
            shutil.chown(folder, "nobody")
        quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **user}
        data, port = f"{folder}/data", free_port()
        options = ["-U", "admin", "-E", "UTF8", "--no-locale", "--no-sync", "--auth-local=trust", "--auth-host=md5"]
        subprocess.run([programs() / "initdb", "-D", data, *options], check=True, **quiet)
        options = ["-h", "127.0.0.1", "-p", str(port), "-k", folder, *(f"--{setting}" for setting in settings)]
        with subprocess.Popen([programs() / "postgres", "-D", data, *options], **quiet) as server:
            try:
                ready = [programs() / "pg_isready", "-h", folder, "-p", str(port)]
                while subprocess.run(ready, **quiet).returncode and server.poll() is None:
                    time.sleep(0.05)
                admin = {"host": folder, "port": port, "user": "admin", "autocommit": True}
                with psycopg.connect(dbname="postgres", **admin) as connection:
                    connection.execute(f"CREATE ROLE office LOGIN PASSWORD '{PASSWORD}'; CREATE ROLE guest")
                    connection.execute("CREATE DATABASE gis OWNER office")
                with psycopg.connect(dbname="gis", **admin) as connection:
                    connection.execute("CREATE EXTENSION postgis")
                yield f"postgresql://office:{PASSWORD}@127.0.0.1:{port}/gis"
            finally:
                server.send_signal(3)  # at once, whoever is connected


@pytest.fixture(scope="session")
def postgres_url():
    pytest.importorskip("psycopg", reason="no PostgreSQL client: install the dev extra")
    if ON_WINDOWS:
        pytest.skip("needs Unix: the tests' own PostgreSQL, with its socket and its signals")
    if programs() is None:
        pytest.skip("no PostgreSQL with PostGIS: install postgresql and postgresql-postgis")
    with postgres_server("fsync=off", "jit=off") as url:
        yield url


@pytest.fixture
def database(postgres_url, monkeypatch):
    import psycopg

    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv(VARIABLE, postgres_url)
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        connection.execute("DROP SCHEMA IF EXISTS ekijo, other CASCADE")
        yield connection
