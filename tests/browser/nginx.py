"""Real nginx on loopback, with the manual's own blocks and a self-signed certificate."""

import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import pytest

from testbed.reference import ROOT

HOST = "fish.localhost"
"""Chromium keeps every name under .localhost on loopback."""
LOGIN = {"username": "chair", "password": "herring"}
CONFIG = """
daemon off;
master_process off;
pid nginx.pid;
error_log nginx.log;
events {{}}
http {{
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    server {{
        listen 127.0.0.1:{port} ssl;
        ssl_certificate certificate.pem;
        ssl_certificate_key key.pem;
        {block}
    }}
}}
"""


def find_nginx():
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not (program and shutil.which("openssl")):
        give_up = pytest.fail if os.environ.get("FISHIDX_REQUIRE_BROWSER") else pytest.skip
        give_up("nginx and openssl are not both installed")
    return program


def manuals_blocks(dashboard_port, path, login):
    manual = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    proxy, with_login = re.findall(r"```nginx\n(.*?)```", manual, re.DOTALL)
    proxy = proxy.replace("location /", f"location {path or '/'}")
    with_login = with_login.replace("/phone/", f"{path}/phone/").replace("/etc/nginx/", "")
    return (proxy + with_login * login).replace("localhost:8501", f"localhost:{dashboard_port}")


@contextmanager
def nginx(folder, port, dashboard_port, path, login):
    program = find_nginx()
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj"
    subprocess.run([*certify.split(), f"/CN={HOST}"], cwd=folder, check=True, capture_output=True)
    (folder / "fishidx.htpasswd").write_text("{username}:{{PLAIN}}{password}\n".format(**LOGIN))
    (folder / "nginx.conf").write_text(CONFIG.format(port=port, block=manuals_blocks(dashboard_port, path, login)))
    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"]) as process:
        try:
            while process.poll() is None:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.05)
            assert process.poll() is None, (folder / "nginx.log").read_text()
            yield
        finally:
            process.terminate()
