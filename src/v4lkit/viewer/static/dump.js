// A dump: the guesses, the layout fields, the frame slider and the command.

import { Comparer } from "./compare.js";
import {
  $, address, ask, attempt, coalesce, count, download, element, get, look, offerLooks, onKey,
  report, sleep,
} from "./page.js";
import { Stage } from "./stage.js";

const COLOR_FIELDS = ["matrix", "range"];
const OF_ONE_PIXEL_FORMAT = ["offsets", "shift", "byteorder"];
const DETAILS = { strides: "stride", header: "offset", offsets: "planes at", shift: "shift" };

const inputs = [...$("layout").elements];
// The fields by the names of Dump's keywords. Some may have come from the command line only.
let fields = {};
let playing = false;

const spell = (layout) => JSON.stringify(Object.entries(layout).filter(([, v]) => v).sort());

function setFields(wanted) {
  fields = { ...wanted };
  for (const input of inputs) input.value = fields[input.name] ?? "";
}

function listFormats(formats) {
  const groups = new Map();
  for (const [name, family] of formats) {
    if (!groups.has(family)) groups.set(family, element("optgroup", { label: family }));
    groups.get(family).append(new Option(name));
  }
  $("layout").elements.pixel_format.replaceChildren(...groups.values());
}

function listGuesses(guesses, choose) {
  const cards = guesses.map((guess, index) => {
    const details = Object.entries(DETAILS)
      .filter(([name]) => guess.fields[name])
      .map(([name, word]) => `${word} ${guess.fields[name]}`);
    if (guess.fields.byteorder) details.push(`${guess.fields.byteorder}-endian`);
    const remarks = [[count(guess.frames, "frame"), ...details].join(", "), guess.note];
    return element(
      "button",
      { className: "guess", onclick: () => choose(guess.fields) },
      element("img", { src: address("thumbnail", { guess: index }), alt: "" }),
      element("span", {}, guess.title, ...remarks.map((each) => element("small", {}, each))),
      guess.score.toFixed(2),
    );
  });
  const none = "No good candidate: the bytes do not look like rows of a picture.";
  $("guesses").replaceChildren(...(cards.length ? cards : [none]));
}

function showLayout(layout, guesses) {
  const { frames, leftover, nbytes } = layout;
  const playable = layout.shared_frames ?? frames;
  $("frame").max = Math.max(playable - 1, 0);
  $("timeline").hidden = playable < 2;
  $("position").value = `${$("frame").value.padStart($("frame").max.length)} / ${$("frame").max}`;
  // A line must not break after an option's dashes.
  const words = layout.command.split(/( +)/);
  $("command").replaceChildren(...words.map((each) => (each.trim() ? element("span", {}, each) : each)));
  const whole = nbytes ? `${count(frames, "frame")} of ${count(nbytes, "byte")}` : count(frames, "frame");
  const rest = leftover ? `, and ${count(leftover, "byte")} left over` : ", nothing left over";
  const short = `The file is ${count(nbytes - leftover, "byte")} short of one frame`;
  $("fit-note").textContent = `${frames ? whole + rest : short}.`;
  $("fit-note").classList.toggle("warning", leftover > 0);
  for (const input of inputs) {
    const effective = layout.in_effect[input.name] ?? "";
    if (input.tagName === "INPUT") input.placeholder = effective;
    else if (input.name !== "pixel_format") input.options[0].text = input.value ? "default" : `(${effective})`;
  }
  guesses.forEach((guess, index) => {
    $("guesses").children[index].ariaPressed = spell(guess.fields) === spell(fields);
  });
}

// The arrow keys walk a number, which is the quickest way to straighten a skewed picture.
function nudge(event) {
  const input = event.target;
  const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  const value = Number(input.value || input.placeholder);
  if (!direction || input.tagName !== "INPUT" || !Number.isInteger(value)) return;
  event.preventDefault();
  input.value = Math.max(value + direction * (event.shiftKey ? 16 : 1), 0);
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

async function copyCommand() {
  getSelection().selectAllChildren($("command"));
  // Over plain HTTP from another machine there is no navigator.clipboard.
  if (navigator.clipboard) await navigator.clipboard.writeText($("command").textContent);
  else document.execCommand("copy");
  $("copy").textContent = "Copied";
  setTimeout(() => ($("copy").textContent = "Copy"), 1500);
}

export function showDump(about) {
  const stage = new Stage($("canvas"));
  const comparer = about.compared ? new Comparer(stage, () => redraw()) : null;
  const wanted = () => ({ ...fields, frame: $("frame").value, ...look() });
  const redraw = coalesce(async () => {
    try {
      const layout = await get("layout", wanted());
      offerLooks(layout.looks);
      const query = wanted();
      if (comparer) await comparer.show(query, !playing);
      else await stage.show(await ask("picture", { ...query, lossless: !playing }), query);
      showLayout(layout, about.guesses);
      report("dump", "");
    } catch (error) {
      playing = false;
      report("dump", error.message);
    }
  });

  let run = 0;
  async function play() {
    const mine = ++run;
    playing = !playing && !$("timeline").hidden;
    while (playing && mine === run) {
      $("play").textContent = "Pause";
      $("frame").value = (Number($("frame").value) + 1) % (Number($("frame").max) + 1);
      await Promise.all([redraw(), sleep(1000 / about.fps)]);
    }
    if (playing) return;
    $("play").textContent = "Play";
    if (mine === run) redraw();
  }

  function step(by) {
    $("frame").value = Number($("frame").value) + by;
    redraw();
  }

  listFormats(about.formats.filter(([, family]) => about.described || family !== "compressed"));
  listGuesses(about.guesses, (chosen) => {
    setFields(chosen);
    redraw();
  });
  $("guessing").hidden = about.described;
  for (const input of inputs) input.disabled = about.described && !COLOR_FIELDS.includes(input.name);
  setFields(about.fields);

  const families = new Map(about.formats);
  $("layout").oninput = ({ target }) => {
    const leaving = families.get(fields.pixel_format);
    fields[target.name] = target.value;
    if (target.name === "pixel_format" && families.get(target.value) !== leaving) {
      for (const name of OF_ONE_PIXEL_FORMAT) delete fields[name];
      setFields(fields);
    }
    redraw();
  };
  $("layout").onkeydown = nudge;
  $("layout").onsubmit = (event) => event.preventDefault();
  $("frame").oninput = $("enhance").onchange = $("plane").onchange = () => redraw();
  const save = () => attempt(() => download("snapshot", { ...wanted(), ...comparer?.choice }));
  onKey("s", ($("save").onclick = save));
  $("copy").onclick = copyCommand;
  onKey(" ", ($("play").onclick = play));
  onKey("ArrowLeft", () => step(-1));
  onKey("ArrowRight", () => step(1));
  redraw();
}
