"""The larger tabs and panels of the pages."""
