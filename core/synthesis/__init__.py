"""Hoshiya and Chiba: artificial near-field waves from the physical spectrum of records."""
