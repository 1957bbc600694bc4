import assert from "node:assert/strict";
import { test } from "node:test";
import { button, drawn, editor, example, mark, move, playToTheEnd, site, text, verdict, won } from "./support.js";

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

test("a typed formula asks for roles, and its verdict follows them and the first mover", async () => {
  const page = await site.open();
  await editor(page).fill("F (i <-> o)");
  await page.getByRole("alert").waitFor();
  await mark(page, "i", "observable");
  await mark(page, "o", "output");
  await verdict(page, "Unrealizable");
  await mark(page, "First mover", "environment");
  await verdict(page, "Realizable");
  await mark(page, "i", "hidden");
  await verdict(page, "Unrealizable");
});

for (const [algorithm, tabs] of [
  ["belief", ["DFA", "Projected", "Beliefs"]],
  ["projection", ["Reverse DFA", "NFA", "Projected NFA", "Subsets"]],
  ["mso", ["DFA", "Quantified DFA"]],
]) {
  test(`${algorithm} solves, draws what it built, and is played to a win`, async () => {
    const page = await site.open();
    await button(page, algorithm).click();
    await page.locator("#verdict", { hasText: new RegExp(`^Realizable.*by ${algorithm}.*checked`) }).waitFor();
    await drawn(page);
    for (const tab of tabs) {
      const caption = await page.locator("graph-view + p").textContent();
      await button(page, tab).click();
      await page.locator("graph-view + p", { hasNotText: caption }).waitFor();
      await drawn(page);
    }
    assert.equal(await playToTheEnd(page), 2);
    await mark(page, "clue", "hidden");
    await verdict(page, "Unrealizable");
  });
}

test("a shared play reopens where it was, and can be taken back and reset", async () => {
  const page = await site.open();
  await playToTheEnd(page);
  await button(page, "Share").click();
  const reopened = await site.open(new URL(page.url()).hash);
  await won(reopened).waitFor();
  await button(reopened, "Back").click();
  await reopened.getByText("Step 2.").waitFor();
  await button(reopened, "Reset").click();
  await reopened.getByText("Step 1.").waitFor();
});

test("selecting a belief lights up its members in the DFA", async () => {
  const page = await site.open();
  await button(page, "Beliefs").click();
  await page.locator("graph-view .node.current", { hasText: "{q0}" }).click();
  await button(page, "DFA").click();
  await page.locator("graph-view .picked", { hasText: /^\s*q0\s*$/ }).waitFor();
});

for (const [title, word] of [
  ["No clue", "Unrealizable"],
  ["Try both", "Realizable"],
  ["A moving secret", "Unrealizable"],
  ["Ask first", "Realizable"],
  ["Moving-Target", "Realizable"],
  ["Coin-Game", "Realizable"],
  ["Private-Peek", "Realizable"],
]) {
  test(`the example ${title} is solved and drawn`, async () => {
    await verdict(await example(title), word);
  });
}

test("a parameter changes the size of a family", async () => {
  const page = await site.open("#formula=");
  await page.getByLabel("Examples").selectOption("Moving-Target");
  await verdict(page, "Realizable");
  await page.getByRole("spinbutton").fill("5");
  await page.keyboard.press("Enter");
  await button(page, "mso").click();
  await page.getByText("within 6 steps").waitFor();
});

test("a large automaton becomes a neighbourhood and a searchable table", async () => {
  const page = await site.open(`#formula=${"X ".repeat(60)}o&outs=o&algorithm=belief`);
  await button(page, "DFA").click();
  await page.getByLabel("Find a state").fill("q50");
  await button(page, "q50").click();
  await page.locator("graph-view .picked", { hasText: "q50" }).waitFor();
  assert.ok((await page.locator("graph-view [id^=state-]").count()) <= 24);
});

test("a syntax error is placed and underlined, and the next run works", async () => {
  const page = await site.open("#formula=F (o %26 ) | o&outs=o");
  assert.match(await page.getByRole("alert").textContent(), /line 1, column 8/i);
  assert.equal(await page.locator(".editor .error").textContent(), ")");
  await editor(page).fill("");
  await page.getByRole("alert").filter({ hasText: /empty|no formula/i }).waitFor();
  await editor(page).fill("F o");
  await verdict(page, "Realizable");
  assert.equal(await page.locator(".editor pre .output").textContent(), "o");
});

test("Cancel ends a long run, and the next one works", async () => {
  const page = await site.open(`#formula=F(i %26 ${"X ".repeat(40)}o)&ins=i&outs=o&algorithm=belief`);
  await page.locator("#verdict", { hasText: /^Solving.*\d s/ }).waitFor();
  await button(page, "Cancel").click();
  await verdict(page, "Unknown");
  await editor(page).fill("F o");
  await verdict(page, "Realizable");
});

test("a crashed worker keeps the text, and the next run works", async () => {
  const page = await site.open("#formula=F o&outs=o");
  await drawn(page);
  const engine = page.workers().find((worker) => worker.url().endsWith("worker_loader.js"));
  await engine.evaluate(() => void setTimeout(() => reportError(new Error("crash"))));
  assert.match(await page.getByRole("alert").textContent(), /stopped unexpectedly/);
  assert.equal(await editor(page).inputValue(), "F o");
  await editor(page).fill("G o");
  await verdict(page, "Realizable");
});

test("a run past its budget says where it stopped, and can be given more", async () => {
  const page = await site.open("#formula=F o&outs=o&timeout=0");
  await text(page, "the time limit was reached while");
  await button(page, "Allow more").click();
  await verdict(page, "Realizable");
});

test("a drawing zooms and fits, and a state says what it owes", async () => {
  const page = await site.open("#formula=X F o&outs=o");
  await button(page, "DFA").click();
  await page.locator("graph-view .node", { hasText: "q1" }).press("Enter");
  await text(page, "Still owed");
  const box = () => page.locator("graph-view svg").getAttribute("viewBox");
  const fitted = await box();
  await button(page, "Zoom in").click();
  assert.notEqual(await box(), fitted);
});

test("on a phone, one zoom makes a dense drawing legible, and it follows the play", async () => {
  const page = await example("Coin-Game", { viewport: { width: 360, height: 740 } });
  await button(page, "Zoom in").click();
  for (let step = 0; step < 6; step++) {
    const [view, state] = [await page.locator("graph-view svg").boundingBox(), await page.locator("graph-view .current").boundingBox()];
    assert.ok(state.height > 24, "too small to read");
    assert.ok(view.x <= state.x && state.x + state.width <= view.x + view.width, "off to one side");
    assert.ok(view.y <= state.y && state.y + state.height <= view.y + view.height, "above or below");
    await move(page, "leaves");
  }
  const touch = () => page.locator("graph-view svg").evaluate((svg) => window.getComputedStyle(svg).touchAction);
  assert.equal(await touch(), "none");
  await button(page, "Zoom out").click({ clickCount: 8 });
  assert.equal(await touch(), "pan-y");
});
