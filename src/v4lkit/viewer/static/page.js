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
    throw new Error("There is no answer from v4lkit view. Is it still running?");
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

const ENHANCEMENTS = { bayer: "White balance and gamma", gray: "Stretch contrast" };

export function offerEnhancement(family) {
  $("enhancing").hidden = !(family in ENHANCEMENTS);
  $("enhancing").lastChild.textContent = ENHANCEMENTS[family] ?? "";
}
