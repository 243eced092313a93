// Streamlit draws each new chart hidden, before it knows the width, and then all over again.
// Here the first drawing is given the width and shown, and the second is left out if it would be the same.
let plotly;
Object.defineProperty(window, "Plotly", { get: () => plotly, set: (loaded) => (plotly = drawingOnce(loaded)) });

function drawingOnce(loaded) {
  const [react, first] = [loaded.react, new WeakMap()];
  const text = ({ data, layout }, width) => JSON.stringify({ data, layout: { ...layout, width } });
  loaded.react = (chart, figure) => {
    const width = figure.layout.width ?? chart.closest("[data-testid=stFullScreenFrame]")?.getBoundingClientRect().width;
    if (!chart._fullLayout && width) {
      first.set(chart, { text: text(figure, width), config: figure.config });
      chart.style.visibility = "";
      // A copy, since Plotly writes into what it is given.
      return react(chart, { ...figure, ...JSON.parse(first.get(chart).text) });
    }
    const drawn = first.get(chart);
    const isOwn = figure.data === chart.data && figure.layout === chart.layout;
    if (drawn?.config === figure.config && (isOwn || text(figure, width) === drawn.text)) return Promise.resolve(chart);
    first.delete(chart);
    return react(chart, figure);
  };
  return loaded;
}
