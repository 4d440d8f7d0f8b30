import { showCamera } from "./camera.js";
import { showDump } from "./dump.js";
import { get, report, setTitle } from "./page.js";
import { showScreen } from "./screen.js";

try {
  const about = await get("about");
  setTitle(about);
  document.body.dataset.kind = about.kind;
  for (const part of document.getElementsByClassName(about.kind)) part.hidden = false;
  ({ camera: showCamera, dump: showDump, screen: showScreen })[about.kind](about);
} catch (error) {
  report("start", error.message);
}
