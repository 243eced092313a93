// Keeps the view in the address. `st.query_params` would add to the history at each change, and trap Back.
function address({ data, setTriggerValue }) {
  const own = (window.yureAddress ??= watchAddress());
  // Streamlit gives a new session the address that the page first had, not the one it has now.
  const outlived = own.data && own.data.session !== data.session && own.data.query !== data.query;
  if (outlived) setTriggerValue("resume", own.data.query);
  own.data = outlived ? { ...own.data, session: data.session } : data;
  window.onbeforeunload = data.atRisk ? (event) => event.preventDefault() : null;
  own.wake = () => setTriggerValue("settle", "");
  own.write();
}

function watchAddress() {
  const own = {
    data: null,
    // The entry that Back has just reached is left alone until the server has shown it.
    stale: null,
    write() {
      const { path, query, returns } = own.data;
      const search = query ? `?${query}` : "";
      const here = path ? location.pathname.replace(/\/$/, "").endsWith(`/${path}`) : location.pathname.endsWith("/");
      if (here && returns !== own.stale && location.search !== search) {
        history.replaceState(history.state, "", location.pathname + search);
      }
    },
  };
  addEventListener("popstate", () => {
    own.stale = own.data.returns;
    setTimeout(() => (own.stale = null), 3000);
  });
  // Streamlit empties the query on a page switch, even where the settings have not changed.
  setInterval(own.write, 200);
  // After a lost connection the page only looks alive, and the next click would go to a new session.
  const app = document.querySelector("[data-testid=stApp]");
  const reconnected = () => app.dataset.testConnectionState === "CONNECTED" && setTimeout(own.wake, 100);
  new MutationObserver(reconnected).observe(app, { attributeFilter: ["data-test-connection-state"] });
  // A page of the top bar that is opened in a new tab gets the settings too.
  document.addEventListener("pointerdown", ({ target }) => {
    const link = target.closest?.("a[data-testid^=stTopNav], a[data-testid=stSidebarNavLink]");
    if (link) link.search = own.data.elsewhere;
  });
  return own;
}
