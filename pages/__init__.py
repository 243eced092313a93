"""The dashboard. Nothing here is public but the page addresses and their parameters."""
