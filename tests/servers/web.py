"""A web server on loopback, with or without a throwaway certificate."""

import ipaddress
import ssl
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.servers.serving import serving


class WebServer(ThreadingHTTPServer):
    """`answers` has, by path, a function of the request's handler. `asked` has each path, headers and status."""

    def __init__(self, certificate):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.asked = {}, []
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.server_port}"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)

    @property
    def statuses(self):
        return [status for _, _, status in self.asked]


def answer(body=b"", status=200, **headers):
    """A header's _ stands for -, and None leaves one out. It honours conditional requests."""
    body = body.encode() if isinstance(body, str) else body
    headers = {name.replace("_", "-"): value for name, value in ({"Content_Length": len(body)} | headers).items()}

    def send(handler):
        asks = (("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since"))
        is_held = next((headers[own] == handler.headers[ask] for own, ask in asks if own in headers), False)
        handler.server.asked.append((handler.path, handler.headers, 304 if is_held else status))
        handler.send_response(304 if is_held else status)
        for name, value in headers.items():
            if value is not None:
                handler.send_header(name, str(value))
        handler.end_headers()
        handler.wfile.write(b"" if is_held else body)

    return send


def in_turn(*answers):
    """The last is given from then on."""
    left = list(answers)
    return lambda handler: (left.pop(0) if len(left) > 1 else left[0])(handler)


def silence(handler):
    handler.server.closing.wait()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        with suppress(OSError):  # the client may hang up
            self.server.answers.get(self.path.partition("?")[0], answer(status=404))(self)

    def log_message(self, *arguments):
        pass


def web_server(certificate=None):
    return serving(WebServer(certificate))


def write_certificate(path):
    """Self-signed for 127.0.0.1, with its key in the same file."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "loopback")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = builder.add_extension(loopback, critical=False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(certificate.public_bytes(pem) + private)
    return path
