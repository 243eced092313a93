let listening = null;

// Charts are laid out for 1366 × 768. This reports a window that is narrower or taller than that.
export default function ({ data, setTriggerValue }) {
  let known = data.screen;
  function report() {
    const steps = [[1040, "tallest"], [900, "tall"], [0, "usual"]];
    const screen = innerWidth < 1200 ? "narrow" : steps.find(([least]) => innerHeight >= least)[1];
    if (screen !== known) setTriggerValue("event", (known = screen));
  }
  report();
  listening?.abort();
  const own = (listening = new AbortController());
  addEventListener("resize", report, { signal: own.signal });
  return () => own.abort();
}
