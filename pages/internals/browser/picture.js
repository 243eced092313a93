// A chart's camera opens a dialog that copies or saves it, at a chosen size and on white.
function picture({ data }) {
  (window.yurePicture ??= watchCameras()).words = data.pictureWords;
}

// Pixels, at which a chart's labels come out at about 12 points on a slide and 7 in a journal.
const PICTURE_SIZES = { slide: [1000, 500, 3], column: [460, 380, 4], page: [940, 460, 4] };

function watchCameras() {
  const own = { size: "slide", colour: "colour" };
  addEventListener("click", (event) => {
    if (!event.target.closest?.(`.modebar-btn[data-title="${own.words.title}"]`)) return;
    event.stopPropagation();
    openDialog(own, event.target.closest(".js-plotly-plot"));
  }, { capture: true });
  return own;
}

function openDialog(own, chart) {
  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const dialog = add(document.querySelector("[data-testid=stApp]"), "dialog", { className: "yure-picture", onclose: () => dialog.remove() });
  const [preview, row] = [add(dialog, "img", { alt: "" }), add(dialog, "div")];
  function draw(format) {
    const [width, height, scale] = PICTURE_SIZES[own.size];
    return Plotly.toImage(onWhite(chart, own.colour === "grey"), { format, width, height, scale: format === "png" ? scale : 1 });
  }
  const redraw = async () => (preview.src = await draw("png"));
  for (const [name, values] of [["size", Object.keys(PICTURE_SIZES)], ["colour", ["colour", "grey"]]]) {
    const menu = add(row, "select", { name, onchange: () => ((own[name] = menu.value), redraw()) });
    for (const value of values) add(menu, "option", { value, textContent: own.words[value], selected: value === own[name] });
  }
  async function save(format) {
    const href = URL.createObjectURL(await (await fetch(await draw(format))).blob());
    add(dialog, "a", { href, download: `${chart._context.toImageButtonOptions.filename}.${format}` }).click();
  }
  async function copy() {
    if (navigator.clipboard) {
      await navigator.clipboard.write([new ClipboardItem({ "image/png": draw("png").then(fetch).then((file) => file.blob()) })]);
    } else {
      // A page that comes over plain HTTP from another machine may copy only what is selected.
      getSelection().setBaseAndExtent(dialog, 0, dialog, 1);
      document.execCommand("copy");
    }
  }
  const actions = { copy, png: () => save("png"), svg: () => save("svg"), close: () => {} };
  for (const [name, act] of Object.entries(actions)) {
    add(row, "button", { textContent: own.words[name], onclick: async () => (await act(), dialog.close()) });
  }
  dialog.showModal();
  redraw();
}

function onWhite(chart, isGrey) {
  const figure = JSON.parse(JSON.stringify({ data: chart.data, layout: chart.layout }, (key, value) => (key[0] === "_" ? undefined : value)));
  const axis = { gridcolor: "#e3e6ea", linecolor: "#505965", zeroline: false };
  const template = { layout: { xaxis: axis, yaxis: axis, polar: { radialaxis: axis, angularaxis: axis } } };
  const font = { size: 13, color: "#1d232b", family: "Arial, sans-serif" };
  Object.assign(figure.layout, { template, font, paper_bgcolor: "#fff", plot_bgcolor: "#fff" });
  return isGrey ? inGrey(figure) : figure;
}

// Colours that differ only in hue become dashes and symbols.
function inGrey(figure) {
  const dashes = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"];
  const symbols = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross", "pentagon", "x", "hexagon", "star"];
  const seen = { line: [], marker: [] };
  const turnOf = (part, colour) => (seen[part].includes(colour) || seen[part].push(colour), seen[part].indexOf(colour));
  for (const { name, line, marker, mode, fill } of figure.data) {
    if (name && !fill && mode?.startsWith("lines") && line?.color) {
      const turn = turnOf("line", line.color);
      Object.assign(line, { color: turn % 2 ? "#666666" : "#000000", dash: (line.dash ?? "solid") === "solid" ? dashes[turn % dashes.length] : line.dash });
    } else if (name && mode === "markers" && typeof marker?.color === "string" && (marker.symbol ?? "circle") === "circle") {
      marker.symbol = symbols[turnOf("marker", marker.color) % symbols.length];
    }
  }
  return JSON.parse(JSON.stringify(figure), (key, value) => {
    if (value === "Viridis") return [[0, "#000000"], [1, "#ffffff"]];
    if (typeof value !== "string" || !/^(#[\da-f]{6}|rgba?\(.*\))$/i.test(value)) return value;
    const [red, green, blue, alpha = 1] = value[0] === "#" ? value.match(/\w\w/g).map((hex) => parseInt(hex, 16)) : value.match(/[\d.]+/g);
    const grey = Math.round(0.3 * red + 0.59 * green + 0.11 * blue);
    return `rgba(${grey},${grey},${grey},${alpha})`;
  });
}
