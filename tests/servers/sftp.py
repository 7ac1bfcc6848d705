"""An SFTP server on loopback, paramiko's, that serves one folder to be read."""

import logging
import os
import socketserver
import time
from contextlib import suppress

import pytest

from tests.servers.serving import serving

paramiko = pytest.importorskip("paramiko", reason="no SFTP: install the fetch extra")

PASSWORD = "planted-sftp-password"


class SftpServer(socketserver.ThreadingTCPServer):
    """`opened` has each file that was asked for, and `logins` each user. Set `before_read` to step in."""

    daemon_threads = True

    def __init__(self, root):
        super().__init__(("127.0.0.1", 0), _Connection)
        self.root, self.opened, self.logins, self.transports = root, [], [], []
        self.host_key, self.user_key = paramiko.ECDSAKey.generate(), paramiko.ECDSAKey.generate()
        self.before_read = self.before_list = self.before_start = lambda: None
        self.url = f"sftp://surveyor@127.0.0.1:{self.server_address[1]}"

    def put(self, name, content, age_s=3600):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        os.utime(path, (time.time() - age_s,) * 2)

    def known_hosts_line(self, key):
        return f"[127.0.0.1]:{self.server_address[1]} {key.get_name()} {key.get_base64()}\n"

    def hang_up(self):
        for transport in self.transports:
            transport.close()

    def server_close(self):
        self.hang_up()
        super().server_close()


class _Connection(socketserver.BaseRequestHandler):
    def handle(self):
        transport = paramiko.Transport(self.request)
        transport.set_log_channel("test-sftp-server")
        self.server.transports.append(transport)
        transport.add_server_key(self.server.host_key)
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Files)
        with suppress(paramiko.SSHException, EOFError, OSError):
            transport.start_server(server=_Logins(self.server))
            transport.join()


class _Logins(paramiko.ServerInterface):
    def __init__(self, server):
        self.server = server

    def get_allowed_auths(self, username):
        return "password,publickey"

    def check_auth_password(self, username, password):
        self.server.logins.append(username)
        return paramiko.AUTH_SUCCESSFUL if password == PASSWORD else paramiko.AUTH_FAILED

    def check_auth_publickey(self, username, key):
        return paramiko.AUTH_SUCCESSFUL if key == self.server.user_key else paramiko.AUTH_FAILED

    def check_channel_request(self, kind, chanid):
        return paramiko.OPEN_SUCCEEDED


class _Files(paramiko.SFTPServerInterface):
    def __init__(self, logins):
        self.server = logins.server
        self.server.before_start()

    def list_folder(self, path):
        self.server.before_list()
        if not (folder := self.server.root / path.lstrip("/")).is_dir():
            return paramiko.SFTP_NO_SUCH_FILE
        return [paramiko.SFTPAttributes.from_stat(one.lstat(), one.name) for one in folder.iterdir()]

    def stat(self, path):
        if not (file := self.server.root / path.lstrip("/")).exists():
            return paramiko.SFTP_NO_SUCH_FILE
        return paramiko.SFTPAttributes.from_stat(file.stat())

    def open(self, path, flags, attr):
        if not (file := self.server.root / path.lstrip("/")).exists():
            return paramiko.SFTP_NO_SUCH_FILE
        self.server.opened.append(path)
        return _Handle(self.server, file)


class _Handle(paramiko.SFTPHandle):
    def __init__(self, server, file):
        super().__init__()
        self.server, self.readfile = server, file.open("rb")

    def read(self, offset, length):
        self.server.before_read()
        return super().read(offset, length)


def sftp_server(root):
    root.mkdir()
    logging.getLogger("test-sftp-server").setLevel(logging.CRITICAL)
    return serving(SftpServer(root))
