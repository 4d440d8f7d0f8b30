import { showCamera } from "./camera.js";
import { showDump } from "./dump.js";
import { $, get, report } from "./page.js";

try {
  const about = await get("about");
  document.title = `${about.name} – v4lkit`;
  $("name").textContent = about.name;
  $("detail").textContent = about.detail;
  for (const part of document.getElementsByClassName(about.kind)) part.hidden = false;
  (about.kind === "camera" ? showCamera : showDump)(about);
} catch (error) {
  report("start", error.message);
}
