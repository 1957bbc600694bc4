// The editor, the controls, the verdict and the workbench around them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { LAPTOP, PHONE, alert, assertAccessible, button, controls, drawn, editor, example, holds, mark, move, region, site, text, textOf, typed, verdict } from "./support.js";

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

test("a variable has one switch, and no bit of it shows anywhere", async () => {
  const page = await site.open(typed("hidden x[2]: 0..2; outputs g: 0..2; fixed x; guarantee X(g == x[1])"));
  await verdict(page, "Unrealizable");
  assert.deepEqual(await page.locator(".roles code").allTextContents(), ["x", "g"]);
  await mark(page, "x", "observable");
  await verdict(page, "Realizable");
  await move(page, { "x[1]": 2 });
  await text(page, "The system sets g = 2");
  await drawn(page);
  assert.doesNotMatch(await page.locator(".results").textContent(), /[xg]_|[xg]@|[xg]\.\d/);
});

test("a parameter changes the size of a family", async () => {
  const page = await example("Moving-Target");
  await region(page, "Specification").getByRole("spinbutton").fill("5");
  await page.keyboard.press("Enter");
  await button(page, "mso").click();
  await text(page, "within 6 steps");
});

test("a number that is being typed survives whatever else the page does, and a bad one is taken back", async () => {
  const page = await example("Moving-Target");
  const size = region(page, "Specification").getByRole("spinbutton");
  await size.fill("");
  await page.keyboard.press("Enter");
  assert.equal(await size.inputValue(), "4");
  await size.fill("5");
  await button(page, "DFA").dispatchEvent("click");
  await drawn(page);
  assert.equal(await size.inputValue(), "5");
  await page.keyboard.press("Enter");
  await text(page, "within 6 steps");
});

test("the shortest strategy can be asked for", async () => {
  const page = await example("Moving-Target", LAPTOP, "&algorithm=search");
  await mark(page, "Steps to win", "shortest");
  await text(page, "within 4 steps, and no fewer will do");
});

test("a syntax error is placed and underlined, and the next run works", async () => {
  const page = await site.open(typed('F ("é𝄞" & ) | o', "&outs=o"));
  await alert(page, /line 1, column 11/i);
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), ")");
  assert.doesNotMatch(await page.getByRole("alert").textContent(), /`/);
  await editor(page).fill("");
  await alert(page, /empty|no formula/i);
  await editor(page).fill("F o");
  await verdict(page, "Realizable");
  assert.equal(await page.locator(".cm-line .output").textContent(), "o");
});

test("a near miss is mended by its quick fix, and undo takes that back", async () => {
  const page = await site.open(typed("outputs prize[3]\nguarantee F prise[1]"));
  await page.locator(".cm-lintRange-error").hover();
  await page.locator(".cm-diagnosticAction").click();
  await verdict(page, "Realizable");
  await editor(page).press("ControlOrMeta+z");
  await page.locator(".read-as button.fix").click();
  await holds(page, "outputs prize[3]\nguarantee F prize[1]");
  await page.keyboard.press("ControlOrMeta+z");
  await holds(page, "outputs prize[3]\nguarantee F prise[1]");
});

test("a role that takes no effect is reported with the likely name, as code", async () => {
  const page = await site.open(typed("secret <-> guess", "&ins=secret&outs=guess&hidden=secert&first=environment"));
  await page.getByRole("note").locator("code", { hasText: "secert" }).waitFor();
  assert.match(await page.getByRole("note").textContent(), /^[^`]*secert[^`]*secret[^`]*$/);
});

test("the editor numbers lines, matches brackets, completes words, and undoes an opening", async () => {
  const page = await site.open(typed("outputs lantern\n"));
  await page.locator(".roles", { hasText: "lantern" }).or(page.getByRole("alert")).first().waitFor();
  await editor(page).press("ControlOrMeta+End");
  for (const [keys, word] of [["guar", "guarantee"], [" F(lan", "lantern"]]) {
    await page.keyboard.type(keys);
    await page.getByRole("option", { name: word }).click();
  }
  await page.keyboard.type(")");
  await verdict(page, "Realizable");
  assert.deepEqual(await page.locator(".cm-matchingBracket").allTextContents(), ["(", ")"]);
  assert.equal(await page.locator(".cm-lineNumbers > :last-child").textContent(), "2");
  await page.evaluate(() => (location.hash = "#example=no-clue"));
  await verdict(page, "Unrealizable");
  await editor(page).press("ControlOrMeta+z");
  await holds(page, "outputs lantern\nguarantee F(lantern)");
});

test("keys are kept in order when the page gives their text back late", async () => {
  const page = await site.open(typed("F g", "&outs=g"));
  await editor(page).waitFor();
  // An editor that the page does not follow, so that the test can be as late as it likes.
  const late = await page.evaluateHandle(() => document.body.appendChild(document.createElement("code-editor")));
  const give = (text) => late.evaluate((element, text) => element.setAttribute("text", text), text);
  const shown = () => late.evaluate((element) => element.value);
  await late.evaluate((element) => element.querySelector("[contenteditable]").focus());
  await page.keyboard.type("ab");
  await page.waitForFunction((element) => element.value === "ab", late);
  await give("a");
  assert.equal(await shown(), "ab");
  await give("ab");
  await give("another text");
  assert.equal(await shown(), "another text");
});

test("Read as shows the brackets", async () => {
  const page = await site.open(typed("G a -> F b", "&ins=a&outs=b"));
  await page.getByText("Read as").click();
  await text(page, "(G a) -> (F b)");
});

test("help has a syntax card and a glossary, and a term explains itself on hover or tap", async () => {
  const page = await site.open("", { hasTouch: true });
  await page.locator("#verdict strong", { hasText: "Realizable" }).hover();
  await page.getByRole("tooltip").getByText("has a strategy").waitFor();
  await page.locator("#verdict .term").tap();
  await page.getByRole("tooltip").getByText("sets the outputs").waitFor();
  await button(page, "Help").click();
  await text(page, "there is a next step, and a holds there");
  await button(page, "Glossary").click();
  await text(page, "Binary decision diagram");
});

test("Cancel ends a long run, and the next one works", async () => {
  const page = await site.open(typed(`F(i & ${"X ".repeat(40)}o)`, "&ins=i&outs=o&algorithm=belief"));
  await page.locator("#verdict", { hasText: /^Solving.*\d s/ }).waitFor();
  await button(page, "Cancel").click();
  await verdict(page, "Unknown");
  await editor(page).fill("F o");
  await verdict(page, "Realizable");
});

test("a crashed worker keeps the text, and the next run works", async () => {
  const page = await site.open("#formula=F o&outs=o");
  await text(page, "strategy checked");
  await drawn(page);
  // On a slow machine an analyser may have taken over from the solver, so all of them go.
  for (const engine of page.workers().filter((worker) => worker.url().endsWith("_loader.js"))) await engine.evaluate(() => void setTimeout(() => reportError(new Error("crash"))));
  await alert(page, "Your text is safe");
  assert.equal(await textOf(page), "F o");
  await editor(page).fill("G o");
  await verdict(page, "Realizable");
});

test("a run past its budget says where it stopped, and can be given more", async () => {
  const page = await site.open("#formula=F o&outs=o&timeout=0");
  await text(page, "the time limit was reached while");
  await button(page, "Allow more").click();
  await verdict(page, "Realizable");
});

test("Why quotes the line at fault, the editor marks it, and a reveal is one click", async () => {
  const page = await site.open(typed("hidden secret; outputs guess\nguarantee F guess\nguarantee X true & (secret <-> X guess)"));
  await button(page, "Why?").click();
  await text(page, "cannot be kept even by itself");
  await page.locator(".cm-lintRange-warning", { hasText: "secret" }).waitFor();
  await button(page, "line 3").click();
  await page.waitForFunction(() => `${getSelection()}`.startsWith("guarantee X true"));
  await button(page, "Reveal secret").click();
  await verdict(page, "Realizable");
});

test("a silly win gets a warning, and its repair edits the user's line", async () => {
  const page = await site.open(typed("inputs i; hidden u  # mine\nassume X G i\nguarantee F u"));
  await page.locator(".cm-lintRange-warning", { hasText: "G" }).first().waitFor();
  await page.locator(".warning button.fix").click();
  await verdict(page, "Unrealizable");
  assert.equal(await textOf(page), "inputs i; hidden u  # mine\nassume N G i\nguarantee F u");
});

test("the play behind a warning opens as a trace, which says that it only breaks an assumption", async () => {
  const page = await site.open(typed("inputs i; hidden u\nassume X G i\nguarantee F u"));
  await button(page, "Show that play").click();
  await text(page, "This trace satisfies the formula, but only because it breaks assume X G i");
});

const isInView = async (locator, { viewport }) => {
  const { x, y, width, height } = await locator.boundingBox();
  return x >= 0 && y >= 0 && x + width <= viewport.width && y + height <= viewport.height;
};

test("on a laptop everything is in view together, and panes resize, fold and fill the screen", async () => {
  const page = await example("Moving-Target");
  for (const part of [page.locator("code-editor"), page.locator("#verdict"), region(page, "Automata"), button(page, "Play this move")]) assert.ok(await isInView(part, LAPTOP));
  const size = () => region(page, "Automata").boundingBox();
  const usual = await size();
  await page.getByRole("separator", { name: "play" }).press("ArrowDown");
  assert.ok((await size()).height > usual.height);
  await button(region(page, "Specification"), "Fold away").click();
  assert.ok((await size()).width > usual.width + 250);
  await button(region(page, "Automata"), "Whole screen").click();
  assert.ok((await size()).height > 700);
});

test("on a phone panes switch, and the next move stays below the drawing", async () => {
  const page = await example("Moving-Target", PHONE);
  assert.ok(await isInView(button(page, "Play this move"), PHONE));
  await move(page, { hit: false });
  await button(page, "Specification").click();
  assert.deepEqual([await editor(page).isVisible(), await controls(page).isVisible(), await isInView(page.locator("#verdict"), PHONE)], [true, false, true]);
  await button(page, "Play").click();
  await page.getByLabel("Timeline").waitFor();
});

for (const [colorScheme, screen] of [["light", PHONE], ["dark", PHONE], ["light", LAPTOP], ["dark", LAPTOP]]) {
  test(`at ${screen.viewport.width} px in the ${colorScheme} theme, no panel overflows, breaks the security policy or has a serious accessibility fault`, async () => {
    const page = await site.blank({ colorScheme, ...screen });
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    await page.goto(`${site.url}#example=coin-game`);
    const show = async (pane) => screen === PHONE && (await button(page, pane).click());
    await show("Specification");
    await region(page, "Specification").getByRole("spinbutton").fill("3");
    await page.keyboard.press("Enter");
    await button(page, "Why?").click();
    await text(page, "Is it who moves first?");
    await assertAccessible(page);
    await button(page, "Why?").click();
    await show("Play");
    await move(page);
    await move(page, { "flip[1]": true });
    await assertAccessible(page);
    await button(page, "Belief update").click();
    for (const name of ["Take the union", "Split by observation"]) await button(page, name).click();
    await assertAccessible(page);
    await show("Automata");
    for (const [tab, ready] of [["DFA", "graph-view .node"], ["Trace", ".truth"], ["Pipeline", ".stages"], ["Compare", ".plots figure"], ["Export", ".formats"], ["Help", "help-card dl"]]) {
      await button(page, tab).click();
      if (tab === "Compare") await button(page, "Run sweep").click();
      await page.locator(ready).first().waitFor();
      await assertAccessible(page);
    }
    assert.deepEqual(errors, []);
  });
}
