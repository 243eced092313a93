"""A project: its library, its file and the team's folder."""
