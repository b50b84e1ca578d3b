"""Follow binder/'s own steps in a fresh environment, and open the result in Chromium.

    python tools/try_binder.py

It takes the committed files, as Binder would, and starts from the Jupyter that Binder's images come with.
It needs the package index. The build fetches the sample `mead` if it can; EVAPOLAB_SAMPLES_URL names another
server for it.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from browser import TOKEN, changed_image, chromium, free_port, image, new_page, run_cells, server  # noqa: E402

# Locked by repo2docker. pip replaces one only where pyproject.toml rules it out.
PREINSTALLED = ["ipykernel==7.0.1", "jupyterlab==4.4.9"]
# JupyterLab hides the cells that are out of view.
TO_EXPLORER = """() => {
    const notebook = jupyterapp.shell.currentWidget.content
    notebook.scrollToCell(notebook.widgets.find(cell => cell.model.sharedModel.source.includes("lab.explore")))
}"""


def main(scratch: Path) -> None:
    clone, scripts = scratch / "repository", scratch / "environment" / "bin"
    environment = os.environ | {
        "PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}",
        "JUPYTER_CONFIG_DIR": str(scratch),
        "EVAPOLAB_CACHE": str(scratch / "cache"),
    }
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    subprocess.run([sys.executable, "-m", "venv", scripts.parent], check=True)
    for step in (
        ["python", "-m", "pip", "install", "--quiet", *PREINSTALLED],
        ["python", "-m", "pip", "install", "--quiet", "-r", "binder/requirements.txt"],
        ["binder/postBuild"],
    ):
        subprocess.run(step, cwd=clone, env=environment, check=True)
    fetched = (scratch / "cache" / "samples" / "mead" / "weather.csv").is_file()
    print(f"It builds, {'with' if fetched else 'without'} the sample mead.")

    port = free_port()
    address = f"http://127.0.0.1:{port}/user/someone"  # Binder serves each visitor under a prefix
    options = [
        "--no-browser",
        "--LabApp.expose_app_in_browser=True",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--IdentityProvider.token={TOKEN}",
    ]
    command = [scripts / "jupyter-lab", *options, "--ServerApp.base_url=/user/someone/"]
    with (
        server(command, f"{address}/api", scratch / "log", cwd=clone, env=environment),
        chromium() as browser,
    ):
        page = new_page(browser)
        page.goto(f"{address}/?token={TOKEN}")
        page.get_by_role("heading", name="Start here").wait_for()
        run_cells(page)
        before = image(page, "Daily ET")
        page.evaluate(TO_EXPLORER)
        page.locator(".noUi-handle").first.wait_for()
        page.locator(".noUi-handle").first.press("End")
        changed_image(page, "Daily ET", before)
        print("The first lesson opens, and its slider moves the maps.")
        page.keyboard.press("Control+Shift+L")
        with page.context.expect_page() as opened:
            page.locator(".jp-LauncherCard", has_text="evapolab dashboard").click()
        image(opened.value, "Difference")
        opened.value.locator(".bk-tab").get_by_text("Towers").click()
        opened.value.locator(".scores tbody tr").first.wait_for(timeout=60_000)
        print(f"The launcher's tile opens the dashboard at {opened.value.url.partition('?')[0]}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
