// The control panel, built from whatever the driver lists.

import { $, coalesce, element } from "./page.js";

// Each widget gives its inputs. All of them are kept in step by `Row.update`.
const WIDGETS = {
  slider: () => [element("input", { type: "range" }), element("input", { type: "number" })],
  switch: () => [element("input", { type: "checkbox" })],
  menu: () => [element("select")],
  text: () => [element("input", { type: "text", spellcheck: false })],
  button: () => [element("button", {}, "Press")],
  none: () => [element("small")],
};

class Row {
  #control;
  #inputs;
  #undo = element("button", { className: "quiet" }, "↺");
  // While the user edits or a change is under way, news from the driver would be out of date.
  #editing = false;
  #sending = 0;

  constructor(control, set) {
    const send = coalesce((value) => set(control.name, value));
    const commit = async (value) => {
      this.#sending++;
      await send(value);
      this.#sending--;
      this.update(this.#control);
    };
    this.#inputs = WIDGETS[control.widget]();
    for (const input of this.#inputs) {
      input.ariaLabel = control.title;
      input.oninput = () => {
        this.#editing = true;
        if (input.type !== "range") return;
        this.#inputs[1].value = input.value;
        commit(input.value);
      };
      input.onchange = () => {
        this.#editing = false;
        if (input.type === "checkbox") commit(input.checked);
        else commit(control.widget === "menu" ? Number(input.value) : input.value);
      };
      input.onblur = () => (this.#editing = false);
      if (control.widget === "button") input.onclick = () => commit(null);
    }
    this.#inputs[0].id = `control-${control.name}`;
    this.#undo.onclick = () => commit(this.#control.default);
    const label = element("label", { htmlFor: this.#inputs[0].id }, control.title);
    const widget = element("div", {}, ...this.#inputs);
    this.element = element("div", { className: "control" }, label, widget, this.#undo);
    this.element.dataset.name = control.name;
  }

  update(control) {
    this.#control = control;
    const locked = Boolean(control.inactive || control.read_only);
    const range = control.widget === "slider" && `${control.minimum} to ${control.maximum}`;
    const state = (control.inactive && "inactive") || (control.read_only && "read-only");
    this.element.title = [control.name, range, state, control.problem].filter(Boolean).join(", ");
    this.element.classList.toggle("inactive", Boolean(control.inactive));
    this.#undo.hidden = locked || control.value === control.default;
    this.#undo.title = this.#undo.ariaLabel = `Back to the default, ${control.default}`;
    for (const input of this.#inputs) {
      input.disabled = locked;
      if (!this.#editing && !this.#sending) this.#fill(input, control);
    }
  }

  #fill(input, control) {
    const { widget, minimum: min, maximum: max, step, value } = control;
    const menu = JSON.stringify(control.menu);
    if (widget === "slider") Object.assign(input, { min, max, step });
    // Replacing the options would close a list that is open.
    if (widget === "menu" && input.dataset.menu !== menu) {
      input.dataset.menu = menu;
      input.replaceChildren(...control.menu.map(([index, label]) => new Option(label, index)));
    }
    if (widget === "none") input.textContent = control.remark;
    else if (widget === "switch") input.checked = value;
    else if (input.value !== String(value ?? "")) input.value = value ?? "";
  }
}

export class Panel {
  #rows = new Map();
  #shape = "";
  #set;

  constructor(set) {
    this.#set = set;
    $("filter").oninput = () => this.#filter();
  }

  update(controls) {
    const shape = JSON.stringify(controls.map((each) => [each.name, each.widget]));
    if (shape !== this.#shape) this.#build(controls);
    this.#shape = shape;
    for (const control of controls) this.#rows.get(control.name).update(control);
  }

  #build(controls) {
    const groups = new Map();
    this.#rows.clear();
    for (const control of controls) {
      if (!groups.has(control.group)) {
        const summary = element("summary", {}, control.group);
        groups.set(control.group, element("details", { open: true }, summary));
      }
      this.#rows.set(control.name, new Row(control, this.#set));
      groups.get(control.group).append(this.#rows.get(control.name).element);
    }
    $("controls").replaceChildren(...(groups.size ? groups.values() : ["The driver has none."]));
    $("filter").hidden = controls.length < 8;
    this.#filter();
  }

  #filter() {
    const wanted = $("filter").value.trim().toLowerCase();
    for (const [name, { element: row }] of this.#rows) {
      row.hidden = !`${name} ${row.firstChild.textContent.toLowerCase()}`.includes(wanted);
    }
    for (const group of $("controls").children) {
      group.hidden = !group.querySelector(".control:not([hidden])");
    }
  }
}
