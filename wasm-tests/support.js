// What the end-to-end tests share: the site, and the ways a user finds things on it.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after } from "node:test";
import axe from "axe-core";
import { launch } from "../xtask/browser.js";

export const replaced = new Map();
export const site = await launch(replaced);
after(() => site.close());

export const editor = (page) => page.getByRole("textbox", { name: "Formula" });
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const verdict = (page, word) => page.locator("#verdict", { hasText: new RegExp(`^${word}`) }).waitFor();
export const mark = (page, name, role) => page.getByRole("group", { name, exact: true }).getByRole("button", { name: role }).click();
export const drawn = (page) => page.locator('.answers:not(.stale) graph-view[aria-busy="false"] .node').first().waitFor();
export const won = (page) => page.getByText("stops and has won");

export async function playToTheEnd(page) {
  for (let step = 1; ; step++) {
    await page.getByText(`Step ${step}.`).or(won(page)).waitFor();
    if (await won(page).isVisible()) return step - 1;
    await page.locator(".choice").first().press("Enter");
  }
}

export const typed = (formula, rest = "") => `#formula=${encodeURIComponent(formula)}${rest}`;
export const text = (page, words) => page.getByText(words).first().waitFor();
export const alert = (page, hasText) => page.getByRole("alert").filter({ hasText }).waitFor({ timeout: 60_000 });

export async function example(title, options) {
  const page = await site.open("#formula=", options);
  await page.getByLabel("Examples").selectOption(title);
  await drawn(page);
  return page;
}

/** Makes the move whose button holds `hasText`, and waits for the step to be shown. */
export async function move(page, hasText = "") {
  const heading = await page.locator("[aria-label=Play] strong").textContent();
  await page.locator(".choice", { hasText }).first().press("Enter");
  await page.locator("[aria-label=Play] strong", { hasText: heading }).waitFor({ state: "detached" });
}

export async function download(page, trigger) {
  const [file] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  return { name: file.suggestedFilename(), buffer: await readFile(await file.path()), mimeType: "text/plain" };
}

export async function assertAccessibleOnAPhone(page) {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), []);
}
