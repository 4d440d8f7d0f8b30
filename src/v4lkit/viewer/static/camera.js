// A camera: the live picture, its counts, the choosers, snapshots and recording.

import { Panel } from "./controls.js";
import {
  $, ask, attempt, coalesce, count, download, fillSelect, get, look, offerLooks, onKey, post,
  report, setTitle, sleep,
} from "./page.js";
import { Stage } from "./stage.js";

const POLL_EVERY = 400;
const RATE_WINDOW = 2000;

let drawnAt = [];

// The next picture is asked for only when the last is drawn, so a slow page just sees fewer.
async function stream(stage) {
  for (let after = 0; ; ) {
    try {
      const response = await ask("picture", { after, ...look() });
      if (response.status !== 204) {
        after = response.headers.get("X-Frame");
        await stage.show(response);
        drawnAt.push(performance.now());
      }
      report("picture", "");
      // This also stops the stream for as long as the tab is hidden.
      await new Promise(requestAnimationFrame);
    } catch (error) {
      report("picture", error.message);
      await sleep(1000);
    }
  }
}

async function loadModes() {
  for (const [name, { value, options }] of Object.entries(await get("mode"))) {
    const select = $("mode").elements[name];
    select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
    select.value = value;
    select.parentElement.hidden = options.length === 0;
  }
}

function showCounts(status) {
  drawnAt = drawnAt.filter((time) => time > performance.now() - RATE_WINDOW);
  const span = drawnAt.at(-1) - drawnAt[0];
  $("rate").textContent = status.rate.toFixed(1);
  $("shown").textContent = (span ? ((drawnAt.length - 1) * 1000) / span : 0).toFixed(0);
  for (const name of ["dropped", "corrupt"]) {
    $(name).textContent = status[name];
    $(name).classList.toggle("warning", status[name] > 0);
  }
}

function showRecording(recording) {
  $("record").textContent = recording?.running ? "Stop" : "Record";
  $("record").ariaPressed = $("record-kind").disabled = Boolean(recording?.running);
  $("recording").hidden = !recording;
  if (!recording) return;
  const [link, note] = $("recording").children;
  const lost = recording.dropped ? `, ${recording.dropped} dropped` : "";
  link.textContent = recording.name;
  link.title = recording.path;
  if (recording.running || !recording.frames) link.removeAttribute("href");
  else link.href = "recording";
  note.textContent = `${count(recording.frames, "frame")}${lost}. ${recording.problem}`;
  note.classList.toggle("warning", Boolean(lost || recording.problem));
}

async function loadCameras() {
  const { value, options } = await get("cameras");
  fillSelect($("chooser"), options);
  $("chooser").value = value;
  $("choosing").hidden = options.length < 2;
}

export async function showCamera(about) {
  let revision = 0;
  let mode = "";
  const refresh = coalesce(async () => {
    try {
      const status = await get("status", { revision });
      revision = status.revision;
      if (status.controls) panel.update(status.controls);
      showCounts(status);
      showRecording(status.recording);
      offerLooks(status.looks);
      setTitle(status);
      $("mode").title = status.format;
      report("camera", status.problem);
      const now = JSON.stringify([status.detail, status.mode]);
      if (mode !== now) await Promise.all([loadModes(), loadCameras()]);
      mode = now;
    } catch (error) {
      report("camera", error.message);
    }
  });
  const act = async (path, body) => {
    await attempt(() => post(path, body));
    await refresh();
  };
  const panel = new Panel((name, value) => act("control", { name, value }));

  const choose = async (path, body) => {
    await act(path, body);
    // If the choice was refused, the list must go back to what holds.
    mode = "";
    refresh();
  };
  const save = (type) => attempt(() => download("snapshot", { type, ...look() }));

  $("mode").onchange = ({ target }) => choose("mode", { [target.name]: target.value });
  $("chooser").onchange = ({ target }) => choose("cameras", { camera: target.value });
  $("chooser").onfocus = () => attempt(loadCameras);
  fillSelect($("record-kind"), about.record_kinds.map((kind) => [kind, kind]));
  $("record").onclick = () =>
    act("recording", { kind: $("record").ariaPressed === "true" ? null : $("record-kind").value });
  $("reset").onclick = () => act("reset", {});
  $("raw").onclick = () => save("raw");
  onKey("s", ($("snapshot").onclick = () => save("png")));

  stream(new Stage($("canvas")));
  for (;;) {
    if (!document.hidden) await refresh();
    await sleep(POLL_EVERY);
  }
}
