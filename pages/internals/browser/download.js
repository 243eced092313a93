// A click on a download also commits a field just typed in, and would fetch the file of the run before.
// So the click is held, the page is run once more, and the button that this run drew is clicked instead.
function download({ data, setTriggerValue }) {
  const own = (window.yureDownload ??= holdDownloads());
  own.ask = (token) => setTriggerValue("settle", token);
  if (own.held?.token === data.settled) own.release();
}

function holdDownloads() {
  // Streamlit reports a slider this long after its last key.
  const DEBOUNCE_MS = 250;
  const own = { held: null };
  let [pressed, lastKey, releasing] = [null, -Infinity, false];

  function keyOf(target) {
    const box = target.closest?.("[data-testid=stDownloadButton] button:enabled")?.closest("[class*=st-key-download-]");
    return box ? [...box.classList].find((name) => name.startsWith("st-key-download-")) : null;
  }
  function hold(key) {
    const token = `${Date.now()}-${Math.random()}`;
    own.held = { key, token };
    setTimeout(() => own.held?.token === token && own.ask(token), Math.max(20, lastKey + DEBOUNCE_MS - performance.now()));
  }
  own.release = () => {
    const { key } = own.held;
    own.held = null;
    const timer = setInterval(() => {
      if (document.querySelector("[data-testid=stApp]").dataset.testScriptState !== "notRunning") return;
      clearInterval(timer);
      releasing = true;
      [...document.querySelectorAll(`.${key} button`)].find((button) => button.checkVisibility())?.click();
      releasing = false;
    }, 30);
  };

  const listeners = {
    keydown: () => (lastKey = performance.now()),
    pointerdown: (event) => (pressed = event.button === 0 ? { key: keyOf(event.target), event } : null),
    // The run that the field starts may move the button from under the pointer, and then no click comes.
    pointerup(event) {
      const still = pressed && Math.hypot(event.clientX - pressed.event.clientX, event.clientY - pressed.event.clientY) < 5;
      if (still && pressed.key) hold(pressed.key);
    },
    click(event) {
      const key = releasing ? null : keyOf(event.target);
      if (!key) return;
      event.stopPropagation();
      hold(key);
    },
  };
  for (const [name, listener] of Object.entries(listeners)) addEventListener(name, listener, { capture: true });
  return own;
}
