"""Reports, the briefing's files, and the tour."""
