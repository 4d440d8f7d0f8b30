import { $ } from "./page.js";

const SIDE = 160;
const sampler = Object.assign(document.createElement("canvas"), { width: SIDE, height: SIDE })
  .getContext("2d", { willReadFrequently: true });
// Smoothing would invent values between those of the picture.
sampler.imageSmoothingEnabled = false;

export function drawHistogram(picture) {
  sampler.drawImage(picture, 0, 0, SIDE, SIDE);
  const { data } = sampler.getImageData(0, 0, SIDE, SIDE);
  const counts = [0, 1, 2].map(() => new Uint32Array(256));
  for (let at = 0; at < data.length; at += 4) {
    for (let channel = 0; channel < 3; channel++) counts[channel][data[at + channel]]++;
  }
  const { width, height } = $("histogram");
  const context = $("histogram").getContext("2d");
  const most = Math.max(...counts.map((each) => Math.max(...each)));
  context.clearRect(0, 0, width, height);
  context.globalCompositeOperation = "lighter";
  ["#a03030", "#30902c", "#2848b0"].forEach((color, channel) => {
    context.fillStyle = color;
    counts[channel].forEach((count, level) => {
      const bar = Math.sqrt(count / most) * (height - 4);
      context.fillRect(level, height - bar, 1, bar);
    });
  });
}
