"""Geodesy and the map's projection."""
