"""What every page stands on: state, the cache, controls, and ways to show a result."""
