// The browser's end of live.py, transfer.py and slide_files.py. Streamlit calls this at the end of every run.
export default function ({ data, setTriggerValue }) {
  const own = (window.yureLive ??= start());
  const isNewSession = own.data?.tab !== data.tab;
  [own.data, own.report] = [data, (event) => setTriggerValue("event", { at: Date.now(), ...event })];
  if (isNewSession) own.connect();
  remember(own, isNewSession);
  if (data.save && data.save !== own.saved) {
    own.saved = data.save;
    Object.assign(document.createElement("a"), { href: route(`file/${data.tab}`), download: "" }).click();
  }
  if (data.slides && data.slides.ticket !== own.slides) {
    own.slides = data.slides.ticket;
    const bar = progressBar();
    saveSlides(data, bar).catch(() => own.report({ noSlides: true })).finally(() => bar.remove());
  }
}

// Every page lies directly under the app's root, wherever a proxy has put that.
const route = (path) => new URL(`_yure/${path}`, location.href).href;

function start() {
  const own = { stale: null, lost: null };
  let [socket, isPressed, typedIn] = [null, false, null];
  own.connect = () => {
    socket?.close();
    own.stale = null;
    const opened = (socket = new WebSocket(route(`live/${own.data.tab}`).replace(/^http/, "ws")));
    opened.onmessage = ({ data }) => ((own.stale = Number(data)), wake());
    opened.onclose = () => setTimeout(() => socket === opened && reconnect(), 1000);
  };
  // After the passphrase has changed, only a reload can ask for the new one.
  async function reconnect() {
    const answer = await fetch(new URL("_stcore/health", location.href)).catch(() => null);
    answer?.status === 401 ? location.reload() : own.connect();
  }
  function wake() {
    const { testScriptState, testConnectionState } = document.querySelector("[data-testid=stApp]").dataset;
    const isIdle = testScriptState === "notRunning" && testConnectionState === "CONNECTED" && !isPressed;
    if (typedIn === document.activeElement && typedIn?.closest(".st-key-still-while-typing")) return;
    if (!isIdle || (own.stale !== own.data.run && !own.lost)) return;
    own.report({ typing: typedIn === document.activeElement, lost: own.lost });
    own.stale = own.lost = null;
  }
  setInterval(wake, 50);

  const listen = (name, listener) => addEventListener(name, listener, { capture: true });
  listen("input", ({ target }) => (typedIn = target.matches("textarea, [type=text], [type=number]") ? target : null));
  listen("keydown", ({ key, isComposing }) => key === "Enter" && !isComposing && (typedIn = null));
  listen("pointerdown", ({ button }) => ([isPressed, typedIn] = [button === 0, null]));
  listen("pointermove", ({ buttons }) => (isPressed &&= buttons > 0));
  for (const name of ["pointerup", "pointercancel", "blur"]) addEventListener(name, () => (isPressed = false), name !== "blur");
  for (const name of ["change", "drop"]) listen(name, (event) => sendProject(own, event));
  return own;
}

// Only the browser can know that a server without a store once held work of its own.
function remember(own, isNewSession) {
  try {
    const held = localStorage.getItem("yure-unsaved");
    if (isNewSession && held !== own.data.unsaved) own.lost = held;
    own.data.unsaved ? localStorage.setItem("yure-unsaved", own.data.unsaved) : localStorage.removeItem("yure-unsaved");
  } catch {
    // Storage is switched off.
  }
}

function progressBar() {
  const bar = document.body.appendChild(document.createElement("progress"));
  bar.style = "position: fixed; inset: 0; width: 100%; z-index: 9999999";
  return bar;
}

// Only a browser can draw Plotly's charts, so it sends them back as pictures.
async function saveSlides({ tab, slides }, bar) {
  const address = route(`slides/${tab}`);
  const ask = (options) => fetch(address, options).then((answer) => (answer.ok ? answer : Promise.reject()));
  const [charts, pictures] = [await (await ask()).json(), []];
  if (!window.Plotly) {
    const script = document.head.appendChild(document.createElement("script"));
    await new Promise((onload, onerror) => Object.assign(script, { onload, onerror, src: `${address}?plotly` }));
  }
  for (const chart of charts) {
    const { width, height } = chart.layout;
    bar.value = pictures.push(await Plotly.toImage(chart, { format: "png", width, height, scale: 3 })) / charts.length;
  }
  const file = await (await ask({ method: "POST", body: JSON.stringify(pictures) })).blob();
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: slides.name }).click();
}

// Streamlit's uploader would hold the whole file in the server's memory.
function sendProject(own, event) {
  const [file] = (event.dataTransfer ?? event.target).files ?? [];
  if (!file || !event.target.closest("[class*=st-key-upload-project-]")) return;
  event.stopPropagation();
  event.preventDefault();
  const bar = progressBar();
  const request = new XMLHttpRequest();
  // Once it has all gone, the bar keeps moving while the server opens it.
  request.upload.onprogress = ({ loaded, total }) => (loaded < total ? (bar.value = loaded / total) : bar.removeAttribute("value"));
  request.onloadend = () => {
    bar.remove();
    if (request.status !== 204) own.report({ refused: request.status });
  };
  request.open("PUT", route(`file/${own.data.tab}?name=${encodeURIComponent(file.name)}`));
  request.send(file);
}
