"""What a first run shows: public records and tables, and simulations with a known truth."""
