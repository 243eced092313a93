"""What every page's figures are built from."""
