"""Projects in the dashboard: who may enter, their menu and file, live changes and presenting."""
