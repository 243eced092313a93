"""The views chosen for a meeting, in order."""
