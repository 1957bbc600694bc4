import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { button, drawn, editor, replaced, site, text, verdict } from "./support.js";

async function cached() {
  const page = await site.open();
  await page.evaluate(() => navigator.serviceWorker.ready);
  return page;
}

test("after one visit everything works offline", async () => {
  const page = await cached();
  await page.context().setOffline(true);
  await page.reload();
  await drawn(page);
  await editor(page).fill("hidden u; outputs o; X true & (u <-> X o)");
  await button(page, "Why?").click();
  await button(page, "Reveal u").waitFor();
  await button(page, "Start here").click();
  await button(page, "Check my answer").click();
  await text(page, "Not yet.");
});

for (const [from, to] of [["index.html", "./"], ["", "index.html"]]) {
  test(`a host that redirects to ${to} works on later visits, and offline`, async (t) => {
    replaced.set(from, { redirect: to });
    t.after(() => replaced.clear());
    const page = await cached();
    for (const offline of [false, true]) {
      await page.context().setOffline(offline);
      for (const address of ["index.html", ""]) {
        await page.goto(site.url + address);
        await verdict(page, "Realizable");
      }
    }
  });
}

test("a new deployment replaces the cached one whole", async (t) => {
  const page = await cached();
  const built = (name) => readFileSync(`dist/${name}`, "utf8");
  for (const address of ["", "index.html"]) replaced.set(address, built("index.html").replace("<title>", "<title>New "));
  replaced.set("offline.js", built("offline.js").replace(/\$\{PREFIX\}\w+/, "${PREFIX}new"));
  t.after(() => replaced.clear());
  await page.reload();
  await page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    while (!registration.waiting) await new Promise((resolve) => setTimeout(resolve, 50));
  });
  assert.doesNotMatch(await page.title(), /^New/);
  const [worker] = page.context().serviceWorkers().slice(-1);
  await page.goto("about:blank");
  await worker.evaluate(async () => {
    while ((await caches.keys()).length > 1) await new Promise((resolve) => setTimeout(resolve, 50));
  });
  await page.context().setOffline(true);
  await page.goto(site.url);
  assert.match(await page.title(), /^New/);
  await verdict(page, "Realizable");
});

test("blocked storage and history break nothing", async () => {
  const page = await site.open("", { serviceWorkers: "block" });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.addInitScript(() => {
    const refuse = () => {
      throw new DOMException("blocked", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage", "indexedDB", "caches"]) Object.defineProperty(window, name, { get: refuse });
    Object.defineProperty(navigator, "serviceWorker", { get: refuse });
    Object.assign(history, { pushState: refuse, replaceState: refuse });
  });
  await page.reload();
  await button(page, "Start here").click();
  await button(page, "Page 2").click();
  await page.getByRole("radio", { name: "One strategy" }).check();
  await button(page, "Check my answer").click();
  await button(page, "Page 2, done").waitFor();
  await button(page, "Examples").click();
  await button(page, "No clue").click();
  await verdict(page, "Unrealizable");
  await editor(page).fill("outputs o; F o");
  await verdict(page, "Realizable");
  assert.deepEqual(errors, []);
});

test("an archive of the site runs from a plain server, under its policy, with its notices", async (t) => {
  const folder = mkdtempSync(`${tmpdir()}/halflight-site-`);
  execFileSync("tar", ["-xf", "-", "-C", folder], { input: execFileSync("tar", ["-cf", "-", "dist"], { maxBuffer: 1 << 30 }) });
  const server = spawn("python3", ["-u", "-m", "http.server", "0", "--bind", "127.0.0.1"], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  t.after(() => (server.kill(), rmSync(folder, { recursive: true })));
  const origin = `${await once(server.stdout, "data")}`.match(/http:[^)]+/)[0];
  // A tab that had shown anything else could still be asking for that page's icon.
  const page = await site.blank();
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("request", (request) => request.url().startsWith(origin) || complaints.push(request.url()));
  await page.goto(`${origin}dist/`);
  await drawn(page);
  await button(page, "Compare").click();
  await text(page, /^realizable$/);
  assert.deepEqual(complaints, []);
  assert.match(await page.locator("meta[http-equiv]").getAttribute("content"), /^default-src 'none'/);
  assert.match(readFileSync(`${folder}/dist/licences.txt`, "utf8"), /Graphviz[^]*===== yew [^]*Permission is hereby granted/);
});
