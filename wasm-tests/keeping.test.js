// Links, reloads and whatever else must not lose work.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import { LAPTOP, alert, button, drawn, editor, example, holds, move, playToTheEnd, region, site, text, textOf, typed, verdict, won } from "./support.js";

const packed = (version, state) => `#v${version}=${deflateSync(JSON.stringify(state)).toString("base64url")}`;
const unpacked = (page) => JSON.parse(inflateSync(Buffer.from(page.url().split("#v2=")[1], "base64url")));
const kept = (page, words) => page.waitForFunction((words) => history.state?.includes(words), words);
const isPressed = async (page, name) => (await button(page, name).getAttribute("aria-pressed")) === "true";

async function shared(page) {
  await button(page, "Share").click();
  await text(page, /Link copied|Copy the link/);
  return new URL(page.url()).hash;
}

test("a typed link sets the controls, and Share reopens them", async () => {
  const reopened = await site.open(await shared(await site.open("#formula=F(i%3C-%3Eo)&ins=i&outs=o&algorithm=mso")));
  assert.equal(await textOf(reopened), "F(i<->o)");
  assert.ok(await isPressed(reopened, "mso"));
});

test("a typed link names an example and a view", async () => {
  const page = await example("Try both", LAPTOP, "&view=strategy");
  assert.ok(await isPressed(page, "Strategy"));
  await alert(await site.open("#example=nothing"), "example=nothing");
});

test("a truncated link says so", async () => alert(await site.open("#v1=eJyrVioo"), "cut short"));

test("markup in a link's notes stays text", async () => {
  const page = await site.open("#formula=a&notes=%3Cb%3Ebold%3C/b%3E");
  assert.match(await page.locator(".notes").textContent(), /<b>bold<\/b>/);
});

test("typed text survives a reload, and Back undoes opening an example", async () => {
  const page = await site.open();
  await editor(page).fill("G mine");
  await kept(page, "G mine");
  await page.reload();
  await holds(page, "G mine");
  await page.evaluate(() => (location.hash = "#example=no-clue"));
  await button(page, "Restore what you typed").waitFor();
  await page.goBack();
  await holds(page, "G mine");
});

test("an example's caption leaves with its text, and stays out of the link", async () => {
  const page = await example("No clue");
  await page.locator(".notes").waitFor();
  await editor(page).fill("outputs mine; G mine");
  await page.locator(".notes").waitFor({ state: "detached" });
  await shared(page);
  const { title, notes, problem } = unpacked(page);
  assert.deepEqual([title, notes, problem.roles], ["", "", {}]);
});

for (const size of [10, 110_000, 3_000_000]) {
  test(`with a text of ${size} bytes, a reload keeps it and every keystroke in the notes`, async () => {
    const page = await site.open("#formula=");
    const contents = "outputs o; F o\n" + "# padding\n".repeat(size / 10);
    await page.getByLabel("Open", { exact: true }).setInputFiles({ name: "long.ltlf", buffer: Buffer.from(contents), mimeType: "text/plain" });
    await verdict(page, "Realizable");
    await button(page, "Export").click();
    const notes = `${"word ".repeat(size > 1e6 ? 2 : 47)}ended`;
    await page.getByLabel("Notes").pressSequentially(notes);
    await kept(page, "ended");
    await page.reload();
    await page.locator(".notes", { hasText: notes }).waitFor();
    await holds(page, contents);
  });
}

test("more clicks than a browser would write to the address are all kept", async () => {
  const page = await site.open(typed("F o", "&outs=o"));
  await button(page, "Trace").click();
  await button(page, "o at step 1").evaluate(async (cell) => {
    for (let click = 0; click < 300; click++) await Promise.resolve(cell.click());
  });
  await button(page, "o at step 2").click();
  await kept(page, '"trace":[[],["o"],[]]');
  await page.reload();
  assert.ok(await isPressed(page, "o at step 2"));
});

test("typed work comes back when a lesson is closed, even after a reload", async () => {
  const page = await site.open();
  await editor(page).fill("G mine");
  await page.getByLabel("Open", { exact: true }).setInputFiles("course/lessons/game.json");
  await region(page, "Lesson").waitFor();
  await page.reload();
  await region(page, "Lesson").getByRole("button", { name: /^Close/ }).click();
  await holds(page, "G mine");
});

test("a shared play reopens where it was, and can be taken back and reset", async () => {
  const page = await example("A truthful clue");
  await playToTheEnd(page);
  const reopened = await site.open(await shared(page));
  await won(reopened).waitFor();
  await button(reopened, "Back").click();
  await text(reopened, "Step 2.");
  await button(reopened, "Reset").click();
  await text(reopened, "Step 1.");
});

test("a link holds both players' moves by value, and they outlive the strategy", async () => {
  const page = await example("Guess the number");
  await move(page, { yes: true });
  await shared(page);
  const state = unpacked(page);
  assert.deepEqual([state.play.moves[0].on, state.replies[0].on], [["yes"], ["ask=3"]]);
  // With a question to spare, another strategy could have opened with this one.
  [state.problem.parameters, state.replies[0].on] = [{ k: 4 }, ["ask=6"]];
  const reopened = await site.open(packed(2, state));
  await reopened.getByRole("row", { name: /^1 6 true/ }).waitFor();
  await playToTheEnd(reopened);
});

test("released links open with their text, notes, view and play", async () => {
  const page = await site.open(`#${readFileSync("course/fixtures/link-v1.txt", "utf8").trim()}`);
  await won(page).waitFor();
  assert.deepEqual([await textOf(page), await isPressed(page, "DFA")], ["F o", true]);
  const problem = { text: "(ask -> (clue <-> secret)) -> (X true & (secret <-> X guess))", roles: { ask: "output", clue: "observable", guess: "output", secret: "hidden" } };
  const asSystem = await site.open(packed(1, { problem, notes: "Mine", play: { side: "system", moves: [{ on: ["ask"] }, { on: [], stop: true }] } }));
  await won(asSystem).waitFor();
  await drawn(asSystem);
  assert.deepEqual([(await asSystem.locator(".notes").textContent()).trim(), await isPressed(asSystem, "Strategy")], ["Mine", true]);
});

test("a released play that today's strategy makes impossible is cut there, and says so", async () => {
  const problem = { text: "inputs echo; outputs o; assume G(echo <-> o); guarantee o & X o & X X o" };
  const page = await site.open(packed(1, { problem, play: { side: "environment", moves: [{ on: ["echo"] }, { on: [] }, { on: [] }] } }));
  await text(page, "The play has changed");
  await text(page, "Step 2.");
});

test("a line that is typed without a pause survives a reload at once", async () => {
  const page = await site.open(typed("outputs o; F o"));
  await editor(page).press("ControlOrMeta+End");
  await page.keyboard.type(" # and a whole line more");
  await page.reload();
  await holds(page, "outputs o; F o # and a whole line more");
});

test("Restore brings back what was typed, and never a file", async () => {
  const page = await site.open();
  const open = async (contents) => {
    await page.getByLabel("Open", { exact: true }).setInputFiles({ name: "a.ltlf", buffer: Buffer.from(contents), mimeType: "text/plain" });
    await holds(page, contents);
  };
  for (const contents of ["F one", "F two"]) await open(contents);
  assert.equal(await button(page, "Restore what you typed").count(), 0);
  await editor(page).fill("G mine");
  for (const contents of ["F one", "F two"]) await open(contents);
  await button(page, "Restore what you typed").click();
  await holds(page, "G mine");
});

test("an override says so, can be reset, ends with its text, and comes back with Undo", async () => {
  const page = await example("Guess the number");
  const original = await textOf(page);
  await button(page, "Try: Add a 9th number").click();
  await text(page, "n is 9, but the text says n = 8");
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText("parameter n = 8; outputs o; guarantee n == 8 & o");
  await verdict(page, "Realizable");
  await page.keyboard.press("ControlOrMeta+z");
  await holds(page, original);
  await verdict(page, "Unrealizable");
  await button(page, "Use the text").click();
  await verdict(page, "Realizable");
  assert.equal(await page.locator(".overrides").textContent(), "");
});

test("Undo works after a click, and brings back a bare formula with its roles", async () => {
  const page = await site.open(typed("F prize", "&outs=prize"));
  await editor(page).waitFor();
  await page.evaluate(() => (location.hash = "#example=no-clue"));
  await button(page, "Why?").click();
  await page.keyboard.press("ControlOrMeta+z");
  await holds(page, "F prize");
  await verdict(page, "Realizable");
});

test("the last game's drawing is marked while the next one is being drawn", async () => {
  const page = await example("No clue", LAPTOP, "&view=dfa");
  // This is won at once, but its DFA has a billion states.
  await editor(page).fill(`inputs i; outputs o; o | F(i & ${"X ".repeat(30)}o)`);
  await verdict(page, "Realizable");
  await page.locator("figure.superseded", { hasText: "out of date" }).first().waitFor();
  await editor(page).fill("outputs o; F o");
  await drawn(page);
  assert.equal(await page.locator("figure.superseded").count(), 0);
});

test("after an error the last game is marked as out of date, and after another text it is gone", async () => {
  const page = await example("No clue");
  await editor(page).press("ControlOrMeta+End");
  await page.keyboard.type("&");
  for (const pane of ["specification", "automata", "play"]) await page.locator(`.pane.${pane} .outdated`).waitFor();
  await editor(page).fill("F (");
  await page.locator(".pane.automata").waitFor({ state: "detached" });
  assert.equal(await page.locator(".roles code").count(), 0);
});
