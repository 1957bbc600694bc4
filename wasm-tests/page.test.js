import assert from "node:assert/strict";
import { after, test } from "node:test";
import axe from "axe-core";
import { launch } from "./browser.js";

const site = await launch();
after(() => site.close());

const editor = (page) => page.getByRole("textbox", { name: "Formula" });
const button = (page, name) => page.getByRole("button", { name, exact: true });

test("a typed link sets the controls, and Share reopens them", async () => {
  const page = await site.open("#formula=F(i%3C-%3Eo)&ins=i&outs=o&algorithm=mso");
  await button(page, "Share").click();
  assert.match(page.url(), /#v1=/);
  const reopened = await site.open(new URL(page.url()).hash);
  assert.equal(await editor(reopened).inputValue(), "F(i<->o)");
  assert.equal(await button(reopened, "mso").getAttribute("aria-pressed"), "true");
});

test("typed text survives a reload, and Back undoes opening an example", async () => {
  const page = await site.open();
  await editor(page).fill("G mine");
  await page.waitForURL(/#v1=/);
  await page.reload();
  await page.getByLabel("Examples").selectOption("No clue");
  await page.locator(".editor pre", { hasText: "secret" }).waitFor();
  await page.goBack();
  await page.locator(".editor pre", { hasText: "G mine" }).waitFor();
});

test("a truncated link says so", async () => {
  const page = await site.open("#v1=eJyrVioo");
  assert.match(await page.locator("header").getByRole("alert").textContent(), /cut short/);
});

test("markup in a link's notes stays text", async () => {
  const page = await site.open("#formula=a&notes=%3Cb%3Ebold%3C/b%3E");
  assert.match(await page.locator(".notes").textContent(), /<b>bold<\/b>/);
});

test("a graph is laid out in its worker, and its current state is marked", async () => {
  const page = await site.open();
  await editor(page).waitFor();
  await page.evaluate(() => {
    const view = document.body.appendChild(document.createElement("graph-view"));
    view.id = "sample";
    view.setAttribute("current", "state-1");
    view.setAttribute("dot", 'digraph { a [id="state-0"]; b [id="state-1"]; a -> b }');
  });
  assert.equal(await page.locator("#sample .current").getAttribute("id"), "state-1");
});

test("after one visit the page opens offline", async () => {
  const page = await site.open("#formula=F%20o");
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.context().setOffline(true);
  await page.reload();
  assert.equal(await editor(page).inputValue(), "F o");
});

for (const colorScheme of ["light", "dark"]) {
  test(`the ${colorScheme} theme fits a phone and has no serious accessibility fault`, async () => {
    const page = await site.open("", { colorScheme, viewport: { width: 360, height: 740 } });
    await page.locator("#verdict", { hasNotText: "Solving" }).waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate(() => window.axe.run());
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    assert.deepEqual(serious.map(({ id }) => id), []);
  });
}

const scripted = { worker: "wasm-tests/scripted-worker.js", serviceWorkers: "block" };
const verdict = (page, word) => page.locator("#verdict", { hasText: new RegExp(`^${word}`) }).waitFor();

test("with a scripted worker: Cancel ends a run that hangs, and the next one works", async () => {
  const page = await site.open("#formula=hang", scripted);
  await button(page, "Cancel").click();
  await verdict(page, "Unknown");
  await editor(page).fill("fine");
  await verdict(page, "Realizable");
});

test("with a scripted worker: a crash keeps the text, and the next run works", async () => {
  const page = await site.open("#formula=crash", scripted);
  assert.match(await page.getByRole("alert").textContent(), /stopped unexpectedly/);
  assert.equal(await editor(page).inputValue(), "crash");
  await editor(page).fill("fine");
  await verdict(page, "Realizable");
});

test("with a scripted worker: a play is stepped, curtained, reloaded and taken back", async () => {
  const page = await site.open("#formula=fine", scripted);
  await page.locator(".choice button").first().press("Enter");
  await page.getByText("stops and has won").waitFor();
  await page.reload();
  await button(page, "Curtain").click();
  await page.locator(".timeline .chip.hidden", { hasText: "?" }).waitFor();
  await button(page, "Back").click();
  await page.getByText("Step 1.").waitFor();
});
