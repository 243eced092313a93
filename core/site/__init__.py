"""What happens at a site: how hard it shook, and what its ground does to the motion."""
