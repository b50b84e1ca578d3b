"""What every test and docstring example inherits: addresses at which nothing listens, and a cache of its own."""

import os
import tempfile

for service in ("STAC", "TOKEN", "WEATHER", "SAMPLES"):
    os.environ[f"EVAPOLAB_{service}_URL"] = "http://127.0.0.1:9"


def pytest_configure(config):
    cache = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(cache.cleanup)
    os.environ["EVAPOLAB_CACHE"] = cache.name
