// Streamlit does not report a zoom or a pan. The map has a script of its own.
function zoom({ setTriggerValue }) {
  const own = (window.yureZoom ??= watchZoom());
  own.send = (chart, ranges) => {
    const key = [...chart.closest("[class*=st-key-]").classList].find((name) => name.startsWith("st-key-"));
    setTriggerValue("zoom", `${key.slice("st-key-".length)} ${ranges}`);
  };
}

function watchZoom() {
  const [own, known] = [{}, new WeakSet()];
  let [timer, resetAt] = [0, -Infinity];
  const rangesOf = ({ _fullLayout: layout }) =>
    layout._subplots.xaxis
      .concat(layout._subplots.yaxis)
      .map((id) => [id, ...layout[`${id[0]}axis${id.slice(1)}`].range.map((end) => +end.toPrecision(5))].join(":"))
      .join();
  function sendSoon(chart) {
    clearTimeout(timer);
    timer = setTimeout(() => chart.isConnected && own.send(chart, performance.now() - resetAt < 800 ? "" : rangesOf(chart)), 300);
  }
  // Plotly's own reset returns only to the zoom at which the chart was drawn.
  const reset = (chart) => ((resetAt = performance.now()), sendSoon(chart));
  addEventListener("pointerdown", ({ target }) => {
    const chart = target.closest?.(".js-plotly-plot");
    if (!chart || chart.closest(".st-key-map")) return;
    if (target.closest("[data-val=reset]")) reset(chart);
    if (known.has(chart)) return;
    known.add(chart);
    chart.on("plotly_relayout", (changes) => Object.keys(changes).some((key) => key.includes(".range[")) && sendSoon(chart));
    chart.on("plotly_doubleclick", () => reset(chart));
  }, { capture: true });
  return own;
}
