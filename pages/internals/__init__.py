"""Every use of Streamlit's or Plotly's private parts, with the browser's scripts."""
