// The picture: zoom, pan, and the stored samples under the pointer and in each large pixel.

import { drawHistogram } from "./histogram.js";
import { $, coalesce, get, onKey } from "./page.js";

const LABELLED_FROM = 44;
const MOST_ZOOM = 128;
const MOST_CELLS = 100;
const MEASURE_EVERY = 200;
const INKS = { R: "#ff9c94", G: "#9cf09c", B: "#a8c8ff" };

const stages = new Set();
// The stage that the buttons, the keys and the histogram belong to: the last one pointed at.
let active = null;

const decode = async (response) =>
  createImageBitmap(await response.blob(), { colorSpaceConversion: "none" });

export class Stage {
  #canvas;
  #picture = null;
  // Drawn in place of the picture to the right of `#split`, a share of the canvas's width.
  #second = null;
  #split = 0.5;
  #query = {};
  // Screen pixels for each pixel of the picture, and the point of the picture in the middle.
  #scale = 1;
  #center = { x: 0, y: 0 };
  #fitted = true;
  #pointer = null;
  #samples = null;
  #measuredAt = 0;
  #timer = null;

  static {
    const commands = [
      ["fit", "0", () => active?.#fit()],
      ["actual", "1", () => active?.#zoom(1)],
      ["values", "2", () => active?.#zoom(active.#labelled)],
    ];
    for (const [id, key, act] of commands) onKey(key, ($(id).onclick = act));
    onKey("+", () => active?.#zoom(active.#scale * 2));
    onKey("-", () => active?.#zoom(active.#scale / 2));
  }

  // `query` names the picture to the server, which has its samples.
  constructor(canvas, query = {}) {
    this.#canvas = canvas;
    this.#query = query;
    stages.add(this);
    active ??= this;
    canvas.onpointerenter = () => {
      active = this;
      this.#draw();
      this.#measure();
    };
    new ResizeObserver(() => this.#moved()).observe(canvas);
    canvas.onwheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 33 : 1);
      this.#zoom(this.#scale * 2 ** (-pixels / 240), this.#locate(event));
    };
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => this.#point(event);
    canvas.onpointerleave = () => this.#point(null);
    canvas.ondblclick = (event) => {
      if (this.#fitted) this.#zoom(this.#labelled, this.#locate(event));
      else this.#fit();
    };
  }

  static get active() {
    return active;
  }

  get query() {
    return this.#query;
  }

  remove() {
    stages.delete(this);
    if (active === this) [active = null] = stages;
    this.#picture?.close();
    this.#picture = null;
  }

  // A new `query` says that this is another frame, so that the samples at hand are stale.
  async show(response, query, secondResponse) {
    const [picture, second] = await Promise.all(
      [response, secondResponse].map((each) => each && decode(each)),
    );
    this.#picture?.close();
    this.#second?.close();
    [this.#picture, this.#second] = [picture, second];
    if (query) [this.#query, this.#samples] = [query, null];
    this.#draw();
    this.#canvas.dataset.size = `${picture.width}x${picture.height}`;
    this.#measure();
  }

  set split(share) {
    this.#split = share;
    this.#draw();
  }

  // The first column of the picture that the second one covers.
  get splitColumn() {
    const { x } = this.#toPicture({ x: this.#split * this.#canvas.width, y: 0 });
    return Math.min(Math.max(Math.round(x), 0), this.#picture.width);
  }

  // Zooms in on a pixel until its samples show.
  visit(x, y) {
    this.#scale = this.#labelled;
    this.#pan(x + 0.5 - this.#center.x, y + 0.5 - this.#center.y);
  }

  #measure() {
    const wait = this.#measuredAt + MEASURE_EVERY - performance.now();
    this.#timer ??= setTimeout(() => {
      this.#timer = null;
      this.#measuredAt = performance.now();
      if (active === this && this.#picture) drawHistogram(this.#picture);
      this.#fetchSamples();
    }, wait);
  }

  get #labelled() {
    return Math.round(56 * devicePixelRatio);
  }

  #locate(event) {
    return { x: event.offsetX * devicePixelRatio, y: event.offsetY * devicePixelRatio };
  }

  #toPicture({ x, y }) {
    return {
      x: this.#center.x + (x - this.#canvas.width / 2) / this.#scale,
      y: this.#center.y + (y - this.#canvas.height / 2) / this.#scale,
    };
  }

  #fit() {
    this.#fitted = true;
    this.#lead();
  }

  #zoom(scale, at = { x: this.#canvas.width / 2, y: this.#canvas.height / 2 }) {
    const before = this.#toPicture(at);
    this.#scale = Math.min(Math.max(scale, 1 / 64), MOST_ZOOM * devicePixelRatio);
    const after = this.#toPicture(at);
    this.#pan(before.x - after.x, before.y - after.y);
  }

  #pan(x, y) {
    this.#center = { x: this.#center.x + x, y: this.#center.y + y };
    this.#fitted = false;
    this.#lead();
  }

  // Pictures of one size move together, so that a mask stays beside its part of the photograph.
  #lead() {
    for (const stage of stages) {
      if (stage.#canvas.dataset.size !== this.#canvas.dataset.size) continue;
      [stage.#scale, stage.#center, stage.#fitted] = [this.#scale, { ...this.#center }, this.#fitted];
      stage.#moved();
    }
  }

  #point(event) {
    const last = this.#pointer;
    const now = (this.#pointer = event && this.#locate(event));
    if (event?.buttons && last) {
      this.#pan((last.x - now.x) / this.#scale, (last.y - now.y) / this.#scale);
    } else {
      this.#fetchSamples();
    }
  }

  #moved() {
    this.#draw();
    this.#fetchSamples();
  }

  #place() {
    const { width, height } = this.#picture;
    const canvas = this.#canvas;
    if (this.#fitted) {
      this.#scale = Math.min(canvas.width / width, canvas.height / height, 16);
      this.#center = { x: width / 2, y: height / 2 };
    }
    this.#center.x = Math.min(Math.max(this.#center.x, 0), width);
    this.#center.y = Math.min(Math.max(this.#center.y, 0), height);
  }

  // The pixels that are on the screen.
  #window() {
    const first = this.#toPicture({ x: 0, y: 0 });
    const last = this.#toPicture({ x: this.#canvas.width, y: this.#canvas.height });
    const [x, y] = [first.x, first.y].map((each) => Math.max(Math.floor(each), 0));
    const columns = Math.min(Math.ceil(last.x), this.#picture.width) - x;
    return { x, y, columns, rows: Math.min(Math.ceil(last.y), this.#picture.height) - y };
  }

  #draw() {
    if (!this.#picture) return;
    const canvas = this.#canvas;
    canvas.width = Math.max(Math.round(canvas.clientWidth * devicePixelRatio), 1);
    canvas.height = Math.max(Math.round(canvas.clientHeight * devicePixelRatio), 1);
    this.#place();
    const scale = this.#scale;
    const context = canvas.getContext("2d");
    const left = Math.round(canvas.width / 2 - this.#center.x * scale);
    const top = Math.round(canvas.height / 2 - this.#center.y * scale);
    const { x, y, columns, rows } = this.#window();
    context.translate(left, top);
    context.imageSmoothingEnabled = scale < 2;
    const paint = (picture) =>
      context.drawImage(picture, x, y, columns, rows, x * scale, y * scale, columns * scale, rows * scale);
    paint(this.#picture);
    if (this.#second) {
      context.save();
      context.rect(Math.round(this.#split * canvas.width) - left, -top, canvas.width, canvas.height);
      context.clip();
      paint(this.#second);
      context.restore();
    }
    if (this.#showsValues && this.#samples) this.#label(context);
    if (active !== this) return;
    $("zoom").value = scale < 10 ? `${Math.round(scale * 100)}%` : `${Math.round(scale)}×`;
  }

  get #showsValues() {
    return this.#scale >= LABELLED_FROM * devicePixelRatio;
  }

  // Each channel of a pixel, with both values where two files differ; none until it is fetched.
  #valuesAt(x, y) {
    const { channels, others, mosaic, x: left, y: top } = this.#samples ?? { channels: {} };
    return Object.keys(channels).flatMap((key) => {
      const [value, other] = [channels, others ?? channels].map((each) => each[key][y - top]?.[x - left]);
      if (value === undefined) return [];
      const name = mosaic[(y % 2) * 2 + (x % 2)] ?? key;
      const differs = value !== other;
      return { name, differs, text: `${name} ${value}${differs ? `/${other}` : ""}`.trim() };
    });
  }

  #label(context) {
    const scale = this.#scale;
    const size = Math.min(scale / 5.2, 14 * devicePixelRatio);
    const { x: left, y: top, columns, rows } = this.#window();
    context.font = `${size}px monospace`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.strokeStyle = "#80808060";
    for (let y = top; y < top + rows; y++) {
      for (let x = left; x < left + columns; x++) {
        const values = this.#valuesAt(x, y);
        const height = values.length * size * 1.1;
        const first = (y + 0.5) * scale - height / 2;
        context.strokeRect(x * scale, y * scale, scale, scale);
        context.fillStyle = "#000000a0";
        const width = Math.min(Math.max(7, ...values.map(({ text }) => text.length)) * 0.63 * size, scale);
        context.fillRect((x + 0.5) * scale - width / 2, first - 1, width, height && height + 1);
        values.forEach(({ name, differs, text }, line) => {
          context.fillStyle = differs ? "#ffc266" : (INKS[name] ?? "#fff");
          context.fillText(text, (x + 0.5) * scale, first + (line + 0.5) * size * 1.1, scale - 2);
        });
      }
    }
  }

  #pixelUnderPointer() {
    if (!this.#pointer) return null;
    const { x, y } = this.#toPicture(this.#pointer);
    const inside = x >= 0 && y >= 0 && x < this.#picture.width && y < this.#picture.height;
    return inside ? { x: Math.floor(x), y: Math.floor(y) } : null;
  }

  #fetchSamples = coalesce(async () => {
    if (!this.#picture) return;
    const pixel = this.#pixelUnderPointer();
    const wanted = this.#showsValues ? this.#window() : pixel && { ...pixel, columns: 1, rows: 1 };
    if (wanted) {
      for (const side of ["columns", "rows"]) wanted[side] = Math.min(wanted[side], MOST_CELLS);
      // Whatever fails here has also failed for the picture, and is reported there.
      this.#samples = await get("samples", { ...this.#query, ...wanted }).catch(() => null);
      if (this.#showsValues) this.#draw();
    }
    if (active !== this) return;
    const values = pixel ? this.#valuesAt(pixel.x, pixel.y).map(({ text }) => text) : [];
    $("readout").value = pixel ? [`x ${pixel.x}`, `y ${pixel.y} `, ...values].join("  ") : "";
  });
}
