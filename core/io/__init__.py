"""Files in and out: archives, text, tables, and gathering traces into records."""
