// Streamlit lays the whole page out again for each handful of a run's messages, and takes the processor
// from the run to do it. So those of a quick run are held back, and handed over together when it ends.
window.WebSocket = class extends WebSocket {
  constructor(...all) {
    super(...all);
    if (this.url.includes("/_stcore/stream")) holdRuns(this);
  }
};

function holdRuns(socket) {
  // A run that takes longer shows its elements, and its progress, as they come.
  const LONGEST_MS = 300;
  // Fields of Streamlit's ForwardMsg.
  const [NEW_RUN, FINISHED, STATUS] = [4, 6, 9];
  const app = () => document.querySelector("[data-testid=stApp]").dataset;
  let [held, timer, isRunning, hasFinished] = [null, 0, false, false];

  function hold() {
    [held, timer, isRunning] = [[], setTimeout(release, LONGEST_MS), true];
    // Other scripts wait on this, and Streamlit may never learn that it was so.
    app().testScriptState = "running";
  }
  function release() {
    const messages = held ?? [];
    held = null;
    clearTimeout(timer);
    for (const data of messages) socket.dispatchEvent(new MessageEvent("message", { data }));
  }
  socket.addEventListener("close", release);
  socket.addEventListener("message", (event) => {
    if (!event.isTrusted) return;
    const kind = kindOf(new Uint8Array(event.data));
    if (kind === NEW_RUN && !held) hold();
    if (held) {
      event.stopImmediatePropagation();
      held.push(event.data);
    }
    if (kind === STATUS && hasFinished) {
      isRunning = false;
      release();
      setTimeout(() => isRunning || (app().testScriptState = "notRunning"));
    }
    hasFinished = kind === FINISHED;
  });
}

// The number of a protobuf message's first field after its hash (1) and its metadata (2).
function kindOf(bytes) {
  let at = 0;
  function varint() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (!(bytes[at++] & 128)) return value;
    }
  }
  for (let field; ; ) {
    if ((field = varint() >> 3) !== 1 && field !== 2) return field;
    const length = varint();
    at += length;
  }
}
