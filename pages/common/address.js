let timer = 0;

// Streamlit calls this again whenever the data change, without cleaning up in between.
export default function ({ data }) {
  const search = data.query ? `?${data.query}` : "";
  const write = () => {
    if (location.search !== search) history.replaceState(history.state, "", location.pathname + search);
  };
  write();
  window.onbeforeunload = data.atRisk ? (event) => event.preventDefault() : null;
  // Streamlit empties the query on a page switch, even where the settings have not changed.
  clearInterval(timer);
  const own = (timer = setInterval(write, 200));
  return () => clearInterval(own);
}
