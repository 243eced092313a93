"""Controls, and ways to show a result in the visitor's language."""
