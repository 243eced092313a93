"""One earthquake on a map: where it was strongest."""
