// What all parts of the page share. Text only ever enters it as text, never as markup.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== "" && value !== false);
  return `${path}?${new URLSearchParams(given)}`;
}

export async function ask(path, query, options) {
  let response;
  try {
    response = await fetch(address(path, query), options);
  } catch {
    throw new Error("There is no answer from v4lkit. Is it still running?");
  }
  if (response.status === 400) throw new Error((await response.json()).error);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const get = async (path, query) => (await ask(path, query)).json();

export const post = (path, body) => ask(path, {}, { method: "POST", body: JSON.stringify(body) });

const problems = new Map();

// Each part has one message at most. An empty one takes it back.
export function report(part, message) {
  if (message) problems.set(part, message);
  else problems.delete(part);
  $("problem").textContent = [...new Set(problems.values())].join(" ");
  $("problem").hidden = problems.size === 0;
}

// Runs `work` for the newest call only, and never twice at once, so that input cannot pile up.
export function coalesce(work) {
  let waiting = null;
  let running = null;
  async function drain() {
    try {
      while (waiting) {
        const args = waiting;
        waiting = null;
        await work(...args);
      }
    } finally {
      running = null;
    }
  }
  return (...args) => {
    waiting = args;
    return (running ??= drain());
  };
}

export function onKey(key, act) {
  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches("select, input:not([type=checkbox])");
    const pressing = key === " " && event.target.matches("button, input, summary");
    if (event.key !== key || typing || pressing || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    event.preventDefault();
    act();
  });
}

export function setTitle({ name, detail }) {
  document.title = `${name} – v4lkit`;
  $("name").textContent = name;
  $("detail").textContent = detail;
}

export const count = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

const COMPLAINT_LASTS = 8000;
let complaint = null;

// Does what a button asks for, and shows for a while why it failed.
export async function attempt(action) {
  clearTimeout(complaint);
  try {
    await action();
    report("action", "");
  } catch (error) {
    report("action", error.message);
    complaint = setTimeout(() => report("action", ""), COMPLAINT_LASTS);
  }
}

export async function download(path, query) {
  const response = await ask(path, query);
  const download = response.headers.get("Content-Disposition").split('"')[1];
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A list that is rebuilt while it is open would close, so it is left alone if nothing is new.
export function fillSelect(select, options) {
  if (select.dataset.options === JSON.stringify(options)) return;
  select.dataset.options = JSON.stringify(options);
  const chosen = select.value;
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  if (options.some(([value]) => value === chosen)) select.value = chosen;
}

const ENHANCEMENTS = { develop: "Develop automatically", stretch: "Stretch contrast" };
let enhanceChosen = false;
$("enhance").addEventListener("input", () => (enhanceChosen = true));

// Offers the ways in which the server can draw the picture.
export function offerLooks({ enhancement, enhanced, planes }) {
  $("enhancing").hidden = !enhancement;
  $("enhancing").lastChild.textContent = ENHANCEMENTS[enhancement] ?? "";
  if (!enhanceChosen) $("enhance").checked = enhanced;
  $("plane").hidden = planes.length < 2;
  fillSelect($("plane"), [["", "All planes"], ...planes.map((name) => [name, `${name} plane`])]);
}

// Until the switch is touched, the server decides what is worth enhancing.
export const look = () => ({
  enhance: enhanceChosen ? Number($("enhance").checked) : "",
  plane: $("plane").value,
});
