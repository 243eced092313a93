"""Choosing records, events, tables and targets."""
