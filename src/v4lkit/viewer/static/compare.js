// Two dumps: either one, a split or their difference, and the figures for the frame on show.

import { $, ask, element, get, onKey } from "./page.js";

export class Comparer {
  #stage;
  #side = "split";
  #split = 0.5;

  constructor(stage, redraw) {
    this.#stage = stage;
    $("comparing").hidden = false;
    const choose = (side) => {
      this.#side = side;
      redraw();
    };
    for (const button of $("sides").children) button.onclick = () => choose(button.value);
    onKey("b", () => choose(this.#side === "b" ? "a" : "b"));
    onKey("d", () => choose(this.#side === "difference" ? "split" : "difference"));

    const divider = $("divider");
    divider.onpointerdown = (event) => divider.setPointerCapture(event.pointerId);
    divider.onpointermove = (event) => {
      const { left, width } = $("stage").getBoundingClientRect();
      if (event.buttons) this.#move((event.clientX - left) / width);
    };
    divider.onkeydown = (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!direction) return;
      event.stopPropagation();
      this.#move(this.#split + direction / 50);
    };
    this.#move(this.#split);
  }

  // What the server needs to draw the same picture, for saving.
  get choice() {
    return { show: this.#side, split: this.#stage.splitColumn };
  }

  #move(share) {
    this.#stage.split = this.#split = Math.min(Math.max(share, 0.01), 0.99);
    $("divider").style.left = `${this.#split * 100}%`;
    $("divider").ariaValueNow = Math.round(this.#split * 100);
  }

  // Files that cannot be compared, as when a layout is still wrong, are shown one at a time.
  async show(query, lossless) {
    const figures = await get("comparison", query).catch((error) => ({ problem: error.message }));
    const side = figures.problem && this.#side !== "b" ? "a" : this.#side;
    const sides = side === "split" ? ["a", "b"] : [side];
    const [first, second] = await Promise.all(sides.map((show) => ask("picture", { ...query, show, lossless })));
    await this.#stage.show(first, { ...query, show: side }, second);
    $("divider").hidden = side !== "split";
    for (const button of $("sides").children) button.ariaPressed = button.value === side;
    this.#tell(figures);
  }

  #tell({ problem, note, planes = {}, first }) {
    const verdict = first ? "These frames differ." : "These frames are identical.";
    $("verdict").textContent = problem ?? `${verdict} ${note}`;
    $("verdict").classList.toggle("warning", Boolean(problem));
    $("planes").hidden = $("first").hidden = !first;
    $("planes").tBodies[0].replaceChildren(
      ...Object.entries(planes).map(([name, { psnr, largest, differing }]) => {
        const cells = [name, psnr?.toFixed(2) ?? "∞", largest?.amount ?? 0, differing.toLocaleString("en")];
        return element("tr", {}, ...cells.map((each) => element("td", {}, each)));
      }),
    );
    if (!first) return;
    $("first").textContent = `Go to the first difference: ${first.plane} at x ${first.x}, y ${first.y}`;
    $("first").onclick = () => this.#stage.visit(first.x, first.y);
  }
}
