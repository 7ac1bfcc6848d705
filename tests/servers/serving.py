"""Running a `socketserver` server for the length of a test."""

import threading
from contextlib import contextmanager


@contextmanager
def serving(server):
    """It gains `closing`, an event that frees the handlers which a test keeps waiting."""
    server.closing = threading.Event()
    with server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
