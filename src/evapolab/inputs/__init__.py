"""Scenes, weather and towers, and the readers that make them.

Units, clocks and grids are settled here, once. Use the names that `evapolab` itself exports.
"""
