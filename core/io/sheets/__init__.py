"""Text and workbooks as rows of cells, and what their columns mean."""
