let listening = null;

// The chart's `meta` gives the angle that it was drawn at. Its traces are, in order: the motion
// along the axis, the motion across it, the orbit, and then anything else that turns with the orbit.
export default function () {
  const drawn = new WeakMap();
  let waiting = false;

  function turn() {
    waiting = false;
    const chart = document.querySelector(".st-key-turn .js-plotly-plot");
    const slider = document.querySelector(".st-key-axis input, .st-key-axis [role=slider]");
    if (!chart?._fullData || !slider || !window.Plotly) return;
    const angle = Number(slider.getAttribute("aria-valuenow") ?? slider.value);
    if (!drawn.has(chart.layout.meta)) {
      const turning = chart._fullData.slice(2).map(({ x, y }) => ({ x: Array.from(x), y: Array.from(y) }));
      drawn.set(chart.layout.meta, { turning, shown: chart.layout.meta.angle });
    }
    const base = drawn.get(chart.layout.meta);
    if (angle === base.shown) return;
    base.shown = angle;
    const radians = ((angle - chart.layout.meta.angle) * Math.PI) / 180;
    const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
    const along = base.turning.map(({ x, y }) => y.map((value, k) => value * cos + x[k] * sin));
    const across = base.turning.map(({ x, y }) => x.map((value, k) => value * cos - y[k] * sin));
    window.Plotly.restyle(chart, { x: [undefined, undefined, ...across], y: [along[0], across[0], ...along] });
  }

  function soon() {
    if (!waiting) requestAnimationFrame(turn);
    waiting = true;
  }
  listening?.abort();
  const own = (listening = new AbortController());
  for (const name of ["pointermove", "pointerdown", "keydown"]) {
    document.addEventListener(name, soon, { capture: true, signal: own.signal });
  }
  return () => own.abort();
}
