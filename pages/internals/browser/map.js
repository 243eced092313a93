let listening = null;

// Sends the view after a pan or zoom, and with it the point of any click, in the chart's own units.
export default function ({ setTriggerValue }) {
  const find = () => document.querySelector(".st-key-map .js-plotly-plot");
  let pressed = null;
  let timer = 0;

  function send(chart, click) {
    const { xaxis, yaxis } = chart._fullLayout;
    setTriggerValue("event", { view: [...xaxis.range, ...yaxis.range], click });
  }
  function sendSoon() {
    clearTimeout(timer);
    timer = setTimeout(() => !pressed && find() && send(find(), null), 350);
  }
  const onMap = (event) => event.target.closest?.(".st-key-map .nsewdrag");

  const listeners = {
    pointerdown(event) {
      pressed = event.button === 0 && onMap(event) ? event : null;
    },
    pointerup(event) {
      const [start, chart] = [pressed, find()];
      pressed = null;
      if (!start || !chart) return;
      if (Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > 4) return sendSoon();
      const { xaxis, yaxis } = chart._fullLayout;
      const box = chart.querySelector(".nsewdrag").getBoundingClientRect();
      send(chart, [xaxis.p2d(event.clientX - box.left), yaxis.p2d(event.clientY - box.top)]);
    },
    wheel: (event) => onMap(event) && sendSoon(),
  };
  listening?.abort();
  const own = (listening = new AbortController());
  for (const [name, listener] of Object.entries(listeners)) {
    document.addEventListener(name, listener, { capture: true, signal: own.signal });
  }
  return () => own.abort();
}
