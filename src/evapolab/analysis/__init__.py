"""Runs against towers, zones and each other."""
