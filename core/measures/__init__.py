"""What is measured on a record: the table of measures, direction and comparison."""
