"""Open the first lesson, and serve the dashboard under /dashboard with a tile in the launcher."""

import sys
from pathlib import Path

c = get_config()  # noqa: F821 (Jupyter provides it)

c.LabApp.default_url = "/lab/tree/notebooks/00_start_here.ipynb"
c.ServerProxy.servers = {
    "dashboard": {
        # Any origin may connect: the dashboard listens on loopback, behind Jupyter's own token.
        "command": [
            *(sys.executable, "-m", "evapolab", "dashboard", "--no-browser", "--port", "{port}"),
            *("--allow-origin", "*", "--max-upload", "400"),
        ],
        "timeout": 120,  # the default of 5 s is less than a cold start
        "launcher_entry": {
            "title": "evapolab dashboard",
            "icon_path": str(Path(__file__).with_name("dashboard.svg")),
        },
    }
}
