// Streamlit asks for its largest scripts only when it meets a chart or a table. Every page but Home has
// one, so they are loaded while the server is still at its first run.
if (!location.pathname.endsWith("/")) {
  // Whatever fails here, Streamlit asks for again and reports.
  addEventListener("load", () => LARGE_SCRIPTS.forEach((path) => import(path).catch(() => {})));
}
