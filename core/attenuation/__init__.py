"""How shaking falls off with distance: published laws, observations, and fits to them."""
