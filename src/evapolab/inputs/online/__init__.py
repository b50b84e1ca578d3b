"""Scenes, elevation and weather from public services."""
