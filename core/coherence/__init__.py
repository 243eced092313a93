"""Nakamura and Yamazaki: how alike the motion is from place to place, and at depth."""
