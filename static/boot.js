import "./graph-view.js";
// @ts-expect-error The build generates this module.
import start from "./page.js";

await start();

// Caching the whole site can wait until the first answer is on screen.
const CACHE_DELAY_MS = 2000;
setTimeout(async () => {
  try {
    await navigator.serviceWorker.register("offline.js");
  } catch {
    // Storage is blocked or the site is on plain HTTP: it then works online only.
  }
}, CACHE_DELAY_MS);
