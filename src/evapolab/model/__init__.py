"""Settings, the wiring of steps, and runs. Use the names that `evapolab` itself exports."""
