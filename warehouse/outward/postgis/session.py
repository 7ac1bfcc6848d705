"""One transaction on the server, with every wait bounded and every failure worded without the address."""

import logging
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

import psycopg
from psycopg import Connection, errors
from psycopg.conninfo import conninfo_to_dict

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.outward.unreachable import UnreachableError

# The URL may override these. The last four end a connection whose other side has vanished.
_DEFAULTS = {
    "application_name": "ekijo",
    "connect_timeout": 20,
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 6,
    "tcp_user_timeout": 300_000,
}
_STATEMENT_TIMEOUT = "1h"


@contextmanager
def transaction(variable: str, patience_s: float) -> Iterator[Connection]:
    """Commits at its end. Closing in any other way takes everything back."""
    with closing(_connect(variable)) as connection:
        try:
            connection.execute(
                f"""SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
                SET LOCAL lock_timeout = {max(1, round(patience_s * 1000))};
                SET LOCAL statement_timeout = '{_STATEMENT_TIMEOUT}';
                SET LOCAL idle_in_transaction_session_timeout = '10min';
                SET LOCAL standard_conforming_strings = on"""
            )
            postgis = "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'postgis'"
            if not (found := connection.execute(postgis).fetchone()):
                raise EkijoError(say("not_pushed.no_postgis", variable=variable))
            connection.execute(f"SET LOCAL search_path = {found[0]}")
            yield connection
            connection.commit()
        except (errors.LockNotAvailable, errors.DeadlockDetected):
            raise EkijoError(say("not_pushed.locked", seconds=patience_s)) from None
        except errors.DependentObjectsStillExist as error:
            raise EkijoError(say("not_pushed.view", detail=error.diag.message_detail)) from None
        except psycopg.Error as error:
            if connection.broken or not error.sqlstate:
                raise UnreachableError(say("not_pushed.unreachable", variable=variable)) from None
            detail = "; ".join(filter(None, (error.diag.message_primary, (error.diag.context or "")[:120])))
            raise EkijoError(say("not_pushed", detail=detail)) from None


def lock_out_readers(connection: Connection, tables: Sequence[str], patience_s: float) -> None:
    """In tries of half a second: readers queue behind a waiting lock, and after a second one may die as a deadlock."""
    give_up_at = time.monotonic() + patience_s
    while True:
        try:
            with connection.transaction():
                connection.execute("SET LOCAL statement_timeout = 500")
                connection.execute(f"LOCK TABLE {', '.join(tables)} IN ACCESS EXCLUSIVE MODE")
                connection.execute(f"SET LOCAL statement_timeout = '{_STATEMENT_TIMEOUT}'")
            return
        except (errors.QueryCanceled, errors.LockNotAvailable, errors.DeadlockDetected):
            if time.monotonic() > give_up_at:
                raise errors.LockNotAvailable from None
            time.sleep(0.5)


def _connect(variable: str) -> Connection:
    """libpq's own words are never passed on or logged: of a mistyped URL they repeat the password."""
    logging.getLogger("psycopg").setLevel(logging.ERROR)
    if not (url := os.environ.get(variable, "").strip()):
        raise EkijoError(say("not_pushed.no_variable", variable=variable))
    try:
        given = _DEFAULTS | conninfo_to_dict(url) | {"client_encoding": "UTF8"}
        return psycopg.connect(psycopg.conninfo.make_conninfo("", **given), prepare_threshold=None)  # type: ignore[arg-type]
    except (psycopg.ProgrammingError, ValueError):
        failure = EkijoError(say("not_pushed.wrong_url", variable=variable))
    except psycopg.Error as error:
        if any(word in str(error) for word in ("password", "pg_hba", "does not exist", "permission denied")):
            failure = EkijoError(say("not_pushed.login", variable=variable))
        else:
            failure = UnreachableError(say("not_pushed.unreachable", variable=variable))
    raise failure  # out here, so that it does not carry the cause along
