"""Real servers on loopback, and a Chromium that can reach nothing else."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import nbformat
import psutil
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
TOKEN = "only-for-this-test"


def chromium_path():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def server(command, url, log, **options):
    """Start a command and wait until `url` answers. Afterwards, end it and all it started."""
    with log.open("w", encoding="utf-8") as output:
        process = psutil.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, stdin=subprocess.DEVNULL, **options
        )
    try:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            assert process.poll() is None, log.read_text(encoding="utf-8")
            with suppress(OSError), opener.open(url, timeout=60):
                break
            time.sleep(0.2)
        else:
            raise TimeoutError(log.read_text(encoding="utf-8"))
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser, height=768, phone=False):
    """A laptop's page or a phone's. Requests that leave the machine are aborted and listed in `page.blocked`."""
    size = {"width": 390 if phone else 1366, "height": height}
    page = browser.new_context(viewport=size, is_mobile=phone, has_touch=phone).new_page()
    page.set_default_timeout(int(os.environ.get("BROWSER_TIMEOUT_MS", "90000")))
    page.blocked, page.errors = [], []

    def block(route):
        page.blocked.append(route.request.url)
        route.abort()

    page.context.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", "localhost", None), block)
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    return page


@contextmanager
def jupyterlab(folder, scratch, command=(sys.executable, "-m", "evapolab", "lab")):
    """`evapolab lab` on a folder, with settings of its own. Yields the address."""
    port = free_port()
    config = {
        "IdentityProvider": {"token": TOKEN},
        "ServerApp": {"ip": "127.0.0.1"},
        "LabApp": {
            "expose_app_in_browser": True,
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
    }
    settings = scratch / "lab" / "user-settings" / "@jupyterlab"
    files = {
        scratch / "jupyter_server_config.json": config,
        scratch / "jupyter_lab_config.json": config,
        settings / "apputils-extension" / "notification.jupyterlab-settings": {"fetchNews": "false"},
        settings / "notebook-extension" / "tracker.jupyterlab-settings": {"windowingMode": "none"},
    }
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(content), encoding="utf-8")
    environment = os.environ | {
        "JUPYTER_CONFIG_DIR": str(scratch),
        "JUPYTER_RUNTIME_DIR": str(scratch / "run"),
    }
    address = f"http://127.0.0.1:{port}"
    command = [*command, str(folder), "--no-browser", "--port", str(port)]
    with server(command, f"{address}/api", scratch / "lab.log", env=environment, cwd=scratch):
        yield address


def write_notebook(path, code):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=kernel), path)
    return path.name


def run_notebook(page, address, name):
    """Open a notebook and run every cell."""
    page.goto(f"{address}/lab/tree/{name}?token={TOKEN}&reset")
    run_cells(page)


def run_cells(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    # Not awaited in `evaluate`, which has no time limit: a kernel that hangs must fail the test.
    page.evaluate(
        "() => { jupyterapp.commands.execute('notebook:run-all-cells').then(() => window.ran = true) }"
    )
    page.wait_for_function("window.ran", timeout=300_000)
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    assert errors.count() == 0, errors.all_inner_texts()


# Every image that the page has drawn: its plot's title, the sum of its values, its size and its x range.
IMAGES = """() => (window.Bokeh?.documents ?? []).flatMap(d => [...d.all_models])
    .filter(m => m.renderers && m.x_range)
    .flatMap(plot => plot.renderers.filter(r => r.data_source?.data.image?.length).map(r => {
        const pixels = r.data_source.data.image[0]
        let sum = 0
        for (const value of pixels) if (value === value) sum += value
        return {title: plot.title?.text ?? "", sum, count: pixels.length, width: r.data_source.data.dw[0],
                range: [plot.x_range.start, plot.x_range.end]}
    }))"""


def image(page, title):
    """The last image whose title starts like this, once there is one."""
    return page.wait_for_function(
        f"title => ({IMAGES})().findLast(image => image.title.startsWith(title))", arg=title
    ).json_value()


def changed_image(page, title, before):
    return page.wait_for_function(
        f"""([title, sum]) => {{
            const now = ({IMAGES})().findLast(image => image.title.startsWith(title))
            return now && now.sum !== sum && now
        }}""",
        arg=[title, before["sum"]],
    ).json_value()


def point_on_plot(page, title, across=0.5, down=0.5):
    """Page coordinates of a spot in the last plot whose title starts like this, once it is scrolled into view."""
    return page.wait_for_function(
        """([title, across, down]) => {
            const plots = [...window.Bokeh?.index?.all_views() ?? []]
                .filter(v => v.frame && v.model.title?.text?.startsWith(title))
            const view = plots.findLast(v => v.el.isConnected && v.frame.bbox.width)
            if (!view) return null
            view.el.scrollIntoView({block: "center"})
            const box = view.el.getBoundingClientRect(), frame = view.frame.bbox
            return [box.x + frame.left + across * frame.width, box.y + frame.top + down * frame.height]
        }""",
        arg=[title, across, down],
    ).json_value()


def zoom(page, title):
    """Show the middle fifth of a map, as the wheel would."""
    page.evaluate(
        """title => {
            const view = [...Bokeh.index.all_views()].findLast(v => v.frame && v.model.title?.text?.startsWith(title))
            const fifth = ({start, end}) => ({start: 0.6 * start + 0.4 * end, end: 0.4 * start + 0.6 * end})
            const [xrs, yrs] = [view.model.x_range, view.model.y_range].map(r => new Map([[r, fifth(r)]]))
            view.update_range({xrs, yrs})
            view.trigger_ranges_update_event()
        }""",
        title,
    )


def plot_words(page, start, unlike=""):
    """The text of a label in a plot, once there is one that starts like this and differs from `unlike`."""
    return page.wait_for_function(
        """([start, unlike]) => (window.Bokeh?.documents ?? []).flatMap(d => [...d.all_models]).map(m => m.text)
            .findLast(text => typeof text === "string" && text.startsWith(start) && text !== unlike)""",
        arg=[start, unlike],
    ).json_value()


@contextmanager
def dashboard(scratch, *arguments, command=(sys.executable, "-m", "evapolab"), cache=None):
    """`evapolab dashboard` with kept runs and a cache of its own. Yields its address and its process."""
    port = free_port()
    address, environment = f"http://127.0.0.1:{port}", os.environ | {"EVAPOLAB_RUNS": str(scratch / "kept")}
    environment["EVAPOLAB_CACHE"] = str(cache or scratch / "cache")
    command = [*command, "dashboard", *map(str, arguments), "--no-browser", "--port", str(port)]
    with server(command, address, scratch / "dashboard.log", env=environment, cwd=scratch) as process:
        yield address, process


def field(page, label):
    return page.locator(".bk-input-group", has=page.get_by_text(label, exact=True)).locator("input, select")


def type_in(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Tab")


def tab(page, title):
    page.locator(".bk-tab").get_by_text(title, exact=True).click()


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def listed(page):
    return page.locator(".runs option")
