"""The parts of the page that a visitor works with."""
