// A program's own pictures, side by side.

import { $, ask, attempt, download, element, get, look, offerLooks, onKey, report, sleep } from "./page.js";
import { Stage } from "./stage.js";

// By name: the figure, its stage, and what it shows.
const panes = new Map();
let listed = [];

function addPane(name) {
  const canvas = element("canvas", { role: "img", ariaLabel: name || "The picture" });
  const detail = element("small");
  const caption = element("figcaption", {}, ...(name ? [element("b", {}, name)] : []), detail);
  const figure = element("figure", {}, caption, canvas);
  $("panes").append(figure);
  panes.set(name, { figure, detail, stage: new Stage(canvas, { name }), drawn: "" });
}

// Takes the number of columns that leaves the pictures largest.
function arrange() {
  const { clientWidth, clientHeight } = $("stage");
  const area = (columns) => {
    const [across, down] = [clientWidth / columns, clientHeight / Math.ceil(listed.length / columns)];
    const areas = listed.map(({ width, height }) => width * height * Math.min(across / width, down / height) ** 2);
    return areas.reduce((sum, each) => sum + each, 0);
  };
  const columns = listed.map((_, index) => index + 1).reduce((best, n) => (area(n) >= area(best) ? n : best), 1);
  $("panes").style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
}

function list(pictures) {
  listed = pictures;
  for (const [name, { figure, stage }] of panes) {
    if (pictures.some((each) => each.name === name)) continue;
    stage.remove();
    figure.remove();
    panes.delete(name);
  }
  for (const { name } of pictures) if (!panes.has(name)) addPane(name);
  $("waiting").hidden = pictures.length > 0;
  const looks = pictures.map((each) => each.looks);
  offerLooks({
    ...(looks.find((each) => each.enhanced) ?? looks.find((each) => each.enhancement)),
    planes: [...new Set(looks.flatMap((each) => each.planes))],
  });
  arrange();
}

async function draw({ name, count, detail }) {
  const pane = panes.get(name);
  const state = JSON.stringify([count, look()]);
  if (pane.drawn === state) return;
  try {
    const response = await ask("picture", { name, ...look() });
    if (response.status !== 204) await pane.stage.show(response);
    pane.detail.textContent = detail;
    pane.drawn = state;
  } catch (error) {
    pane.detail.textContent = error.message;
  }
}

// One request waits for news of all pictures, since a browser opens only six connections.
export async function showScreen() {
  new ResizeObserver(arrange).observe($("stage"));
  $("enhance").onchange = $("plane").onchange = () => listed.forEach(draw);
  const save = () => attempt(() => download("snapshot", { ...Stage.active?.query, ...look() }));
  onKey("s", ($("save").onclick = save));
  for (let after = ""; ; ) {
    try {
      const news = await get("pictures", { after });
      after = news.revision;
      list(news.pictures);
      await Promise.all(news.pictures.map(draw));
      report("screen", "");
      // This also stops the pictures for as long as the tab is hidden.
      await new Promise(requestAnimationFrame);
    } catch (error) {
      report("screen", error.message);
      // The program may start again at this address, and count from the beginning.
      after = "";
      for (const pane of panes.values()) pane.drawn = "";
      await sleep(1000);
    }
  }
}
