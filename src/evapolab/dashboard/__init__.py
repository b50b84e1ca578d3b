"""The Panel app for comparing runs. `create_app(...).servable()` serves it with `panel serve`."""

from evapolab.dashboard.app import create_app

__all__ = ["create_app"]
