// The picture: zoom, pan, and the stored samples under the pointer and in each large pixel.

import { drawHistogram } from "./histogram.js";
import { $, coalesce, get, onKey } from "./page.js";

const LABELLED_FROM = 44;
const MOST_ZOOM = 128;
const MOST_CELLS = 100;
const MEASURE_EVERY = 200;
const INKS = { R: "#ff9c94", G: "#9cf09c", B: "#a8c8ff" };

export class Stage {
  #canvas = $("canvas");
  #picture = null;
  #query = {};
  // Screen pixels for each pixel of the picture, and the point of the picture in the middle.
  #scale = 1;
  #center = { x: 0, y: 0 };
  #fitted = true;
  #pointer = null;
  #samples = null;
  #measuredAt = 0;
  #timer = null;

  constructor() {
    const canvas = this.#canvas;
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
    const commands = [
      ["fit", "0", () => this.#fit()],
      ["actual", "1", () => this.#zoom(1)],
      ["values", "2", () => this.#zoom(this.#labelled)],
    ];
    for (const [id, key, act] of commands) onKey(key, ($(id).onclick = act));
    onKey("+", () => this.#zoom(this.#scale * 2));
    onKey("-", () => this.#zoom(this.#scale / 2));
  }

  // `query` names the same frame to the server, which has its samples.
  async show(response, query) {
    const picture = await createImageBitmap(await response.blob(), { colorSpaceConversion: "none" });
    this.#picture?.close();
    this.#picture = picture;
    if (query) this.#samples = null;
    this.#query = query ?? {};
    this.#draw();
    this.#canvas.dataset.size = `${picture.width}x${picture.height}`;
    const wait = this.#measuredAt + MEASURE_EVERY - performance.now();
    this.#timer ??= setTimeout(() => {
      this.#timer = null;
      this.#measuredAt = performance.now();
      drawHistogram(this.#picture);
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
    this.#moved();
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
    this.#moved();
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
    context.drawImage(
      this.#picture, x, y, columns, rows, x * scale, y * scale, columns * scale, rows * scale,
    );
    if (this.#showsValues && this.#samples) this.#label(context);
    $("zoom").value = scale < 10 ? `${Math.round(scale * 100)}%` : `${Math.round(scale)}×`;
  }

  get #showsValues() {
    return this.#scale >= LABELLED_FROM * devicePixelRatio;
  }

  // [name, value] for each channel of a pixel; none if it has not been fetched.
  #valuesAt(x, y) {
    const { channels, mosaic, x: left, y: top } = this.#samples ?? { channels: {} };
    return Object.entries(channels)
      .map(([name, rows]) => [mosaic[(y % 2) * 2 + (x % 2)] ?? name, rows[y - top]?.[x - left]])
      .filter(([, value]) => value !== undefined);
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
        context.fillRect((x + 0.5) * scale - 2.2 * size, first - 1, 4.4 * size, height && height + 1);
        values.forEach(([name, value], line) => {
          context.fillStyle = INKS[name] ?? "#fff";
          context.fillText(`${name} ${value}`, (x + 0.5) * scale, first + (line + 0.5) * size * 1.1);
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
    const values = pixel ? this.#valuesAt(pixel.x, pixel.y).map((each) => each.join(" ")) : [];
    $("readout").value = pixel ? [`x ${pixel.x}`, `y ${pixel.y} `, ...values].join("  ") : "";
  });
}
