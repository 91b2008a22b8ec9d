import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx

from wardplan.web.server import listen


def test_serves_the_page_at_the_address_that_it_prints(tmp_path):
    command = [sys.executable, "-m", "wardplan", "serve", "--port", "0", "--workspace", tmp_path / "new"]
    with (
        ThreadPoolExecutor() as reader,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process,
    ):
        try:
            address = reader.submit(process.stdout.readline).result(timeout=120).split()[-1]
            assert address.startswith("http://127.0.0.1:")
            script = httpx.get(f"{address}main.js", timeout=120, trust_env=False)
        finally:
            process.kill()
    assert script.headers["content-type"].startswith("text/javascript")
    assert (tmp_path / "new").is_dir()


def test_a_workspace_that_cannot_be_used(cli, write):
    ran = cli("serve", "--port", 0, "--workspace", write("a file"))
    assert ran.status == 2
    assert "Name another folder" in ran.err


def test_a_port_that_cannot_be_used(cli):
    with listen(0) as taken:
        for port in (taken.getsockname()[1], 70000, -1):
            ran = cli("serve", "--port", port, "--workspace", "kept")
            assert ran.status == 2
            assert f"port {port}" in ran.err
