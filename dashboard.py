"""The dashboard for plain Panel: `panel serve dashboard.py --address 127.0.0.1 [--args FOLDER...]`."""

import sys

from evapolab.dashboard import create_app

create_app(sys.argv[1:]).servable(title="evapolab")
