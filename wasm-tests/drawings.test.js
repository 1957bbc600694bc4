// The drawings, and the tools beside them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { TITLES } from "../xtask/gallery.js";
import { LAPTOP, PHONE, button, download, drawn, example, mark, move, playToTheEnd, region, site, text, typed, verdict } from "./support.js";

/** Runs in the page: whatever makes one of its drawings hard to read. */
function faults() {
  const found = [];
  const boxes = (view, selector) => [...view.querySelectorAll(selector)].map((element) => ({ name: element.closest(".node, .label, .aside").textContent, box: element.getBoundingClientRect() }));
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const holds = (outer, inner) => outer.left <= inner.left + 1 && inner.right <= outer.right + 1 && outer.top <= inner.top + 1 && inner.bottom <= outer.bottom + 1;
  for (const view of [...document.querySelectorAll("graph-view > .view")].filter((view) => view.clientWidth)) {
    for (const words of view.querySelectorAll("text")) {
      const size = parseFloat(getComputedStyle(words).fontSize) * words.getScreenCTM().a;
      if (size < 11) found.push(`${words.textContent} is ${size} px`);
      const frame = words.closest(".node, .label, .aside").querySelector(".frame");
      if (!holds(frame.getBoundingClientRect(), words.getBoundingClientRect())) found.push(`${words.textContent} leaves its box`);
    }
    for (const all of [boxes(view, ".frame"), boxes(view, "text")]) {
      all.forEach((a, at) => found.push(...all.slice(0, at).filter((b) => overlap(a.box, b.box)).map((b) => `${a.name} overlaps ${b.name}`)));
    }
    const current = view.querySelector(".current");
    if (!current || !holds(view.getBoundingClientRect(), current.getBoundingClientRect())) found.push("the current state is not in view");
  }
  return found;
}

async function assertReadable(page, where) {
  await drawn(page);
  assert.deepEqual(await page.evaluate(faults), [], where);
}

test("the gallery's titles are found", () => assert.ok(TITLES.length >= 14));

for (const title of TITLES) {
  test(`every drawing of ${title} opens with text of 11 px, no overlaps, and the current state in view`, async () => {
    const page = await example(title);
    for (const when of ["at the start", "after a step"]) {
      for (const tab of await page.locator(".automata .tabs button", { hasText: /DFA|Projected|Beliefs|Strategy/ }).all()) {
        await tab.click();
        await assertReadable(page, `${await tab.textContent()} ${when}`);
      }
      if (when === "at the start") await move(page);
    }
  });
}

const isWhole = (page) => page.locator("graph-view > .view").first().evaluate((view) => !view.classList.contains("pannable"));

const SEEK = ["G(target_0 | target_1 | target_2)", "G(target_0 -> !target_1)", "G(target_0 -> !target_2)", "G(target_1 -> !target_2)"];

test("Moving-Target's DFA is whole, and each state says where the target is", async () => {
  for (const view of ["dfa", "beliefs"]) {
    const page = await example("Moving-Target", LAPTOP, `&view=${view}`);
    const dfa = page.getByRole("group", { name: "DFA" });
    assert.ok(await isWhole(page), view);
    const places = (await dfa.locator(".node .square.on").allTextContents()).sort();
    assert.deepEqual([await dfa.locator(".node").count(), places.join("")], [9, "00112233"]);
    assert.match(await dfa.locator(".fold").textContent(), /5 folded/);
    await dfa.locator(".label", { hasText: view === "dfa" ? /^target = 1, guess ≠ 1, ¬hit\s*$/ : /^guess ≠ 1, ¬hit\s*$/ }).first().waitFor();
  }
});

test("Show all unfolds what only a broken assumption or invariant reaches", async () => {
  const page = await example("Moving-Target", LAPTOP, "&view=dfa");
  await button(page, "Show all").click();
  await text(page, "assumption broken");
  assert.ok((await page.locator(".node.broken").count()) > 0);
  await assertReadable(page, "with two loops on a state");
});

test("a one-hot group is found in a file that only spells it out", async () => {
  const moves = ["G(target_0 -> N target_1)", "G(target_2 -> N target_1)", "G(target_1 -> N(target_0 | target_2))"];
  const page = await site.open(typed(`(${[...SEEK, ...moves].join(" & ")}) -> F(o & target_1)`, "&hidden=target&outs=o&view=dfa"));
  await page.locator(".label", { hasText: "target ≠ 1" }).first().waitFor();
});

test("the DFA and the beliefs are linked both ways, and follow the play", async () => {
  const page = await example("Moving-Target");
  const [dfa, beliefs] = ["DFA", "Beliefs"].map((name) => page.getByRole("group", { name }));
  const names = async (nodes) => (await nodes.allTextContents()).join(" ").match(/q\d+/g).sort();
  await beliefs.locator(".node.current", { hasText: "wins in 4 steps" }).waitFor();
  assert.ok((await beliefs.locator(".edge.bold").count()) > 0);
  await move(page, { hit: false });
  await beliefs.locator(".node.current", { hasText: "3 cases" }).waitFor();
  await drawn(page);
  const members = await names(beliefs.locator(".node.current"));
  assert.deepEqual(await names(dfa.locator(".node.current")), members);
  await beliefs.locator(".node.current").press("Enter");
  await text(page, "The system may be in");
  assert.deepEqual(await names(dfa.locator(".node.linked")), members);
  await dfa.locator(".node.current").first().press("Enter");
  await text(page, "Still needed");
  await beliefs.locator(".node.current.linked").waitFor();
});

const CUPS = "hidden coin: 1..4, right; outputs lift: 1..4; update coin = if lift == coin then coin else if right then coin + 1 else coin - 1; guarantee F[0:3](lift == coin)";

test("states say in words just what is possible at the coming move, and edges name their ends", async () => {
  const page = await site.open(typed(CUPS, "&view=strategy"), LAPTOP);
  await drawn(page);
  const labels = (kind) => page.locator(`graph-view ${kind}`).evaluateAll((all) => all.map((each) => each.ariaLabel));
  const last = (await labels(".node")).find((label) => label.startsWith("coin = "));
  assert.match(last, /^coin = (\d), or already won, set lift = \1$/);
  assert.ok((await labels(".edge")).some((label) => label.startsWith(`From ${last}; to stop`)));
  await button(page, "DFA").click();
  await page.locator(".node", { hasText: /needs\s*lift == coin\s*within 3 steps/ }).first().waitFor();
});

test("on a phone, beliefs run down the screen, and count the cases that their boards show", async () => {
  const page = await example("Twelve coins", PHONE, "&view=beliefs");
  const [view, nodes] = [await page.locator(".drawing:not(.companion) .view").boundingBox(), await page.locator(".drawing:not(.companion) .node").all()];
  for (const node of nodes) {
    const { x, width } = await node.boundingBox();
    assert.ok(x >= view.x && x + width <= view.x + view.width);
  }
  assert.deepEqual(await Promise.all(nodes.slice(0, 4).map(async (node) => (await node.getAttribute("aria-label")).match(/^\d+ cases/)[0])), ["24 cases", "8 cases", "8 cases", "8 cases"]);
  assert.equal(await page.getByText("already won").count(), 0);
});

test("where the system cannot win, the environment's trap stands out", async () => {
  const page = await example("A moving secret");
  await page.locator(".node.losing", { hasText: "no sure win" }).first().waitFor();
  assert.ok((await page.locator(".edge.trap").count()) > 0);
});

for (const [algorithm, tabs] of [
  ["belief", ["DFA", "Projected", "Beliefs"]],
  ["projection", ["Reverse DFA", "NFA", "Projected NFA", "Subsets"]],
  ["mso", ["DFA", "Quantified DFA"]],
]) {
  test(`${algorithm} solves, draws what it built, and is played to a win`, async () => {
    const page = await example("A truthful clue", LAPTOP, `&algorithm=${algorithm}`);
    await page.locator("#verdict", { hasText: new RegExp(`^Realizable.*by ${algorithm}.*checked`) }).waitFor();
    for (const tab of tabs) {
      await button(page, tab).click();
      await page.getByRole("group", { name: tab, exact: true }).waitFor();
      await assertReadable(page, tab);
    }
    assert.equal(await playToTheEnd(page), 2);
    await mark(page, "clue", "hidden");
    await verdict(page, "Unrealizable");
  });
}

test("a large automaton unfolds from the current state, and has a searchable table", async () => {
  const page = await site.open(typed(`${"X ".repeat(60)}o`, "&outs=o&algorithm=belief&view=dfa"));
  await drawn(page);
  const drawnAtFirst = await page.locator(".node").count();
  await page.locator(".node.open").last().press("Enter");
  await page.locator(".node").nth(drawnAtFirst).waitFor();
  await button(page, "Find").click();
  await page.getByLabel("Find a state").fill("q50");
  await button(page, "q50").click();
  await page.locator(".node.picked", { hasText: "q50" }).waitFor();
  assert.ok((await page.locator(".node").count()) < 20);
});

test("the table finds a state by its number, however many there are", async () => {
  const page = await site.open(typed(`G(i -> ${"N ".repeat(13)}o)`, "&ins=i&outs=o&view=dfa"));
  await button(page, "Find").click();
  await page.getByLabel("Find a state").fill("q7000");
  await button(page, "q7000").click();
  await page.locator(".node.picked", { hasText: "q7000" }).waitFor();
});

test("a drawing zooms, pans with an overview, fits again, and is saved as it is seen", async () => {
  const page = await example("Moving-Target", LAPTOP, "&view=dfa");
  const box = () => page.locator("graph-view > .view").getAttribute("viewBox");
  const fitted = await box();
  await button(page, "Zoom in").click({ clickCount: 3 });
  const zoomed = await box();
  await page.locator(".overview").click({ position: { x: 3, y: 3 } });
  assert.equal(new Set([fitted, zoomed, await box()]).size, 3);
  await button(page, "Fit").click();
  assert.equal(await box(), fitted);
  const [seen, saved] = [await page.locator("graph-view text").allTextContents(), await download(page, button(page, "Save this drawing"))];
  const glow = await page.locator(".current > .frame").evaluate((frame) => getComputedStyle(frame).fill);
  const viewer = await site.blank();
  await viewer.goto(`data:image/svg+xml;base64,${saved.buffer.toString("base64")}`);
  assert.deepEqual(await viewer.locator("text").allTextContents(), seen);
  assert.equal(await viewer.locator(".current > .frame").getAttribute("fill"), glow);
});

test("a label that is cut shows itself whole", async () => {
  const name = "a_very_long_name_".repeat(4);
  const page = await site.open(typed(`outputs ${name}; F ${name}`, "&view=dfa"));
  await page.locator(".label", { hasText: "…" }).first().focus();
  await page.getByRole("tooltip").getByText(name).waitFor();
});

test("on a phone, a drawing stays legible and follows the play", async () => {
  const page = await example("Coin-Game", PHONE);
  for (let step = 0; step < 4; step++) {
    await assertReadable(page, `step ${step}`);
    await move(page);
  }
});

test("the trace checker follows clicks and values, and its link keeps the trace", async () => {
  const page = await site.open(typed("outputs a, b: 0..3; a U X(b == 2)"));
  await button(page, "Trace").click();
  await text(page, "violates the formula");
  await button(page, "a at step 1").press("Space");
  await page.getByLabel("b at step 3").fill("2");
  await page.keyboard.press("Enter");
  await text(page, "satisfies the formula");
  await button(page, "Share").click();
  const reopened = await site.open(new URL(page.url()).hash);
  await reopened.getByRole("row", { name: /^· X \(?b == 2\)? ✗ ✓ ✗/ }).waitFor();
  await reopened.locator(".node.current.accepting").waitFor();
});

for (const [algorithm, stage, shows] of [
  ["projection", "Past formula", /Y guess/],
  ["mso", "MSO formula", /∀secret\./],
  ["belief", "Projection", /hidden inputs erased/],
]) {
  test(`the pipeline of ${algorithm} shows its stages, its winning region and a state's diagram`, async () => {
    const page = await example("A truthful clue", LAPTOP, `&algorithm=${algorithm}`);
    await button(page, "Pipeline").click();
    await page.getByRole("button", { name: new RegExp(`^${stage}`) }).click();
    await text(page, shows);
    await page.getByRole("button", { name: /^Winning region 2 rounds, [\d.]+\sms/ }).click();
    await text(page, "After round 0 the region has 1 state");
    await page.getByRole("slider").fill("2");
    await text(page, "holds the initial state");
    await page.locator(".node.current").nth(3).press("Enter");
    await page.locator(".diagram .leaf").first().waitFor();
  });
}

test("the pipeline of the search has a time for each of its stages", async () => {
  const page = await example("Moving-Target");
  await button(page, "Pipeline").click();
  for (const stage of ["Progression", "Observable game", "Search", "Strategy"]) await page.getByRole("button", { name: new RegExp(`^${stage} .*\\sms`) }).waitFor();
});

test("a trace that ends in a sink of a large DFA is drawn with the step that led there", async () => {
  const page = await example("Coin-Game");
  await button(page, "Trace").click();
  await page.locator(".label.broken", { hasText: "assumption broken" }).waitFor();
  await page.locator(".node", { hasText: "start" }).waitFor();
  await assertReadable(page, "the trace");
  await page.getByRole("row", { name: /^assume exactly_one.* ✗$/ }).waitFor();
});

test("a long path winds through the room, and coins are labelled as their boards show them", async () => {
  const page = await example("Coin-Game", LAPTOP, "&view=strategy");
  assert.ok(await isWhole(page));
  const corners = await page.locator(".node").evaluateAll((nodes) => nodes.map((node) => node.getBoundingClientRect().left));
  assert.ok(corners[0] < Math.min(...corners) + 30, "the start is at the left");
  await button(page, "DFA").click();
  for (const coins of ["THHH", "HHHT"]) await page.locator('.label[data-from="0"]', { hasText: `coin = ${coins}` }).waitFor();
});

test("a sweep names the parameter that it varies, and keeps its results if the sizes run backwards", async () => {
  const page = await site.open(typed("parameter p = 1, q = 2; outputs o; X[p + q] o"));
  await button(page, "Compare").click();
  await page.getByLabel("Family").selectOption("this specification");
  await page.getByLabel("Parameter", { exact: true }).selectOption("q");
  await button(page, "Run sweep").click();
  await page.locator(".plots figure").first().waitFor();
  await page.getByRole("spinbutton", { name: "from" }).fill("9");
  await page.keyboard.press("Enter");
  await button(page, "Run sweep").click();
  await text(page, "cannot go from 9 to 6");
  assert.match(`${(await download(page, button(page, "Save CSV"))).buffer}`, /^family,q,[^]*,6,search,realizable/);
});

test("Compare runs every algorithm, and a sweep is plotted, cancelled and saved", async () => {
  const page = await example("Coin-Game");
  await button(page, "Compare").click();
  await page.getByRole("row", { name: /^States 17 29 107 \d+/ }).waitFor();
  await region(page, "Automata").getByLabel("Family").selectOption("this specification");
  await button(page, "Run sweep").click();
  await page.getByText(/at size [5-8]/).first().waitFor();
  await button(page, "Cancel sweep").click();
  assert.equal(await page.locator(".plots figure").count(), 3);
  assert.match(`${(await download(page, button(page, "Save CSV"))).buffer}`, /\n"Coin-Game.?",4,mso,realizable,[\d.]+,[\d.]+,107\n/);
});
