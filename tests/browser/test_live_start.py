"""Python starts, or the page says why it does not."""

import subprocess
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from pplab_teacher.lab import WELCOME
from tests.browser.host import SITE, Files, program
from tests.browser.live import first_visit
from tests.servers import free_port, wait_for

pytestmark = pytest.mark.browser
# Debian's own settings for a site, with this test's folders and port.
NGINX = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    include /etc/nginx/mime.types;
    default_type application/octet-stream;
    sendfile on;
    gzip on;
    access_log off;
    {temporary}
    server {{
        listen 127.0.0.1:{port};
        root "{site}";
        location / {{ try_files $uri $uri/ =404; }}
    }}
}}
"""


@pytest.fixture
def nginx(tmp_path):
    port, log = free_port(), tmp_path / "log"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (tmp_path / "nginx.conf").write_text(NGINX.format(port=port, site=SITE, temporary=temporary))
    command = [program("NGINX", "nginx", "/usr/sbin/nginx"), "-p", tmp_path, "-c", "nginx.conf"]
    with subprocess.Popen([*command, "-e", log]) as server:
        try:
            wait_for(f"http://127.0.0.1:{port}", log)
            yield SimpleNamespace(address=f"http://127.0.0.1:{port}")
        finally:
            server.terminate()


def expect_an_upload_to_be_read(live, folder):
    (folder / "calls.csv").write_text("1.5")
    expect(live.listed("index.ipynb")).to_be_attached()
    live.choose(folder / "calls.csv")
    expect(live.listed("calls.csv")).to_be_attached()
    live.wait_for_kernel()
    assert live.printed_by("print(open('calls.csv').read())") == "1.5\n"


def test_the_course_runs_from_debians_nginx(browser, nginx, tmp_path):
    with first_visit(browser, nginx) as live:
        live.read(WELCOME)
        expect(live.notices).to_contain_text("Python is starting")
        expect_an_upload_to_be_read(live, tmp_path)
        live.run_all()
        assert live.notebook().cells[1].execution_count
        live.expect_figures(1)
        expect(live.notices).to_be_empty()


def refuse(request):
    request.send_error(403)


def send_a_filters_page(request):
    request.send_response(200)
    request.send_header("Content-Type", "text/html")
    request.end_headers()
    if request.command == "GET":
        request.wfile.write(b"<p>This file is blocked.")


@pytest.mark.parametrize(
    ("suffix", "trouble", "told"),
    [
        (".zst", refuse, "part of a library could not be fetched from http"),
        (".zst", send_a_filters_page, "part of a library could not be fetched from http"),
        (".wasm", refuse, "pyodide.asm.wasm could not be fetched (403)"),
        (".wasm", send_a_filters_page, "sends .wasm files as text/html"),
    ],
)
def test_if_python_cannot_start_the_page_says_why(live, monkeypatch, suffix, trouble, told):
    usual = Files.send_head
    with monkeypatch.context() as patch:
        patch.setattr(
            Files, "send_head", lambda r: trouble(r) if r.path.endswith(suffix) else usual(r)
        )
        live.read(WELCOME)
        expect(live.notices).to_contain_text(told)
        expect(live.notices).not_to_contain_text("Python is starting")
    with live.page.expect_navigation():
        live.notices.get_by_role("button", name="Reload the page").click()
    live.wait_for_kernel()
    assert live.printed_by("print(6 * 7)") == "42\n"


def test_after_a_reload_with_shift_uploads_can_be_read(live, tmp_path):
    live.visit(WELCOME)
    live.save()
    with live.page.expect_navigation():
        live.page.context.new_cdp_session(live.page).send("Page.reload", {"ignoreCache": True})
    expect_an_upload_to_be_read(live, tmp_path)
    expect(live.notices).to_be_empty()


def test_without_a_service_worker_python_runs_and_the_page_warns_of_uploads(live):
    live.page.add_init_script("delete Navigator.prototype.serviceWorker")  # as without HTTPS
    live.visit(WELCOME)
    expect(live.notices).to_contain_text("cannot read the files that you upload")
    assert live.printed_by("print(6 * 7)") == "42\n"
