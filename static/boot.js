import "./help/card.js";
import "./help/tips.js";
import "./splitter.js";
// @ts-expect-error The build generates this module.
import start from "./page.js";

// The page is written with these elements from the start; each comes alive when its code arrives.
for (const element of ["./editor.js", "./graph-view.js"]) import(element);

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
