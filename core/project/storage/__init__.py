"""The store: SQLite, files of samples, and the journal of changes."""
