// Charts are laid out for 1366 × 768. This reports a window that is narrower or taller than that.
function screen({ data, setTriggerValue }) {
  let known = data.screen;
  window.onresize = () => {
    const steps = [[1040, "tallest"], [900, "tall"], [0, "usual"]];
    const now = innerWidth < 1200 ? "narrow" : steps.find(([least]) => innerHeight >= least)[1];
    if (now !== known) setTriggerValue("screen", (known = now));
  };
  window.onresize();
}
