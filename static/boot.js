import "./help/card.js";
import "./help/tips.js";
import "./splitter.js";
// @ts-expect-error The build generates this module.
import start from "./page.js";

// The editor and the drawings come alive when their code arrives. It would only hold up the first
// verdict on a slow line, so it is fetched once that is in, or when the user reaches for the page.
function awaken() {
  waiting.disconnect();
  for (const element of ["./editor.js", "./graph-view.js"]) import(element);
}
const waiting = new MutationObserver(() => document.querySelector("main:not([data-starting])") && awaken());
waiting.observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-starting"] });
for (const name of ["pointerdown", "keydown"]) addEventListener(name, awaken, { once: true });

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
