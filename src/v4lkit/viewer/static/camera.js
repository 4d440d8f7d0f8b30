// A camera: the live picture, its counts, the mode picker and snapshots.

import { Panel } from "./controls.js";
import {
  $, ask, coalesce, element, get, offerEnhancement, onKey, post, report, sleep,
} from "./page.js";
import { Stage } from "./stage.js";

const POLL_EVERY = 400;
const RATE_WINDOW = 2000;
const COMPLAINT_LASTS = 8000;

let drawnAt = [];
let complaint = null;

// The next picture is asked for only when the last is drawn, so a slow page just sees fewer.
async function stream(stage) {
  for (let after = 0; ; ) {
    try {
      const response = await ask("picture", { after, enhance: $("enhance").checked });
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

async function attempt(action) {
  clearTimeout(complaint);
  try {
    await action();
    report("action", "");
  } catch (error) {
    report("action", error.message);
    complaint = setTimeout(() => report("action", ""), COMPLAINT_LASTS);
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

async function save(type) {
  const response = await ask("snapshot", { type, enhance: $("enhance").checked });
  const download = response.headers.get("Content-Disposition").split('"')[1];
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export async function showCamera() {
  let revision = 0;
  let mode = "";
  const refresh = coalesce(async () => {
    try {
      const status = await get("status", { revision });
      revision = status.revision;
      if (status.controls) panel.update(status.controls);
      showCounts(status);
      offerEnhancement(status.family);
      $("mode").title = status.format;
      report("camera", status.problem);
      if (mode !== JSON.stringify(status.mode)) await loadModes();
      mode = JSON.stringify(status.mode);
    } catch (error) {
      report("camera", error.message);
    }
  });
  const act = async (path, body) => {
    await attempt(() => post(path, body));
    await refresh();
  };
  const panel = new Panel((name, value) => act("control", { name, value }));

  $("mode").onchange = async ({ target }) => {
    await act("mode", { [target.name]: target.value });
    // If the driver kept its mode, the list must still go back to it.
    mode = "";
    refresh();
  };
  $("reset").onclick = () => act("reset", {});
  $("raw").onclick = () => attempt(() => save("raw"));
  onKey("s", ($("snapshot").onclick = () => attempt(() => save("png"))));

  stream(new Stage());
  for (;;) {
    if (!document.hidden) await refresh();
    await sleep(POLL_EVERY);
  }
}
