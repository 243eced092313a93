"""One tab's view, its address and its session."""
