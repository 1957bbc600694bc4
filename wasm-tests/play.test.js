// Playing either side: the controls, the boards, and what the system is said to know.
import assert from "node:assert/strict";
import { test } from "node:test";
import { LAPTOP, button, controls, drawn, example, followTheHints, move, playToTheEnd, region, site, step, text, typed, verdict, won } from "./support.js";

const board = (page) => page.locator(".board");
const squares = (page, kind) => board(page).locator(`.square${kind}`).count();

async function asTheSystem(title) {
  const page = await example(title);
  await button(page, "as the system").click();
  await text(page, "Set your outputs");
  return page;
}

async function more(page, name) {
  await page.getByText("More", { exact: true }).click();
  await button(page, name).click();
  await page.getByText("More", { exact: true }).click();
}

// The puzzles are played in gallery.test.js.
for (const title of ["Moving-Target", "Coin-Game", "Private-Peek"]) {
  test(`${title} is played to its end from either side, on a board`, async () => {
    const page = await example(title);
    await board(page).locator(".square").first().waitFor();
    assert.ok((await playToTheEnd(page)) > 0);
    await button(page, "as the system").click();
    assert.ok((await followTheHints(page)) > 0);
  });
}

test("the controls are the same in every step", async () => {
  const page = await example("Mastermind");
  const names = () => controls(page).getByRole("group").getByRole("button").allTextContents();
  await text(page, "Step 1.");
  const first = await names();
  await move(page, { black: 1 });
  assert.deepEqual([await names(), first.length], [first, 8]);
});

test("as the system the curtain starts closed, and a click on the board is a move", async () => {
  const page = await asTheSystem("Moving-Target");
  assert.equal(await button(page, "Curtain").getAttribute("aria-pressed"), "true");
  await step(page, board(page).getByRole("button", { name: "target = 1: possible" }));
  await page.getByRole("row", { name: "1 1 false ?" }).waitFor();
  await board(page).getByRole("button", { name: "target = 0: ruled out" }).waitFor();
  await button(page, "Curtain").click();
  await page.getByRole("row", { name: /^1 1 false [023]$/ }).waitFor();
});

test("a two-dimensional array is a grid, on which the hunters aim", async () => {
  const page = await asTheSystem("Hunters and rabbit");
  assert.deepEqual([await board(page).locator(".squares").count(), await squares(page, ".maybe")], [3, 9]);
  for (const place of ["(0,1)", "(1,0)"]) await board(page).getByRole("button", { name: `rabbit = ${place}` }).click();
  await move(page);
  await board(page).getByRole("button", { name: "rabbit = (0,0): ruled out" }).waitFor();
});

test("a weighing tips the balance and rules coins out", async () => {
  const page = await asTheSystem("Twelve coins");
  await move(page, { "pan[0]": "left", "pan[1]": "right" });
  await page.getByRole("img", { name: "The balance is level" }).waitFor();
  assert.equal(await squares(page, ".maybe"), 20);
});

test("a proposed weighing stands beside the advised one, with the count that refutes it", async () => {
  const page = await asTheSystem("Twelve coins");
  await button(page, "Why this move?").click();
  const [advised, own] = ["The advised move", "Your move"].map((name) => page.getByRole("group", { name: `${name}, examined` }));
  await advised.getByText("At worst it leaves 8 of the 24 cases").waitFor();
  await button(page, "pan[0]: off").click();
  await own.getByText("breaks a rule").waitFor();
  await button(page, "pan[1]: off").click();
  await button(page, "pan[1]: left").click();
  await own.getByText("If tilt = level, 20 cases remain, and 2 observations with 3 outcomes each tell at most 9 apart.").waitFor();
  await button(page, "Hide cases").click();
  await Promise.all([board(page), region(page, "Automata")].map((hidden) => hidden.waitFor({ state: "detached" })));
});

test("a secret is picked once and found, and knowing it is said in words", async () => {
  const page = await example("Maze");
  assert.deepEqual([await squares(page, ".rock"), await squares(page, ".maybe")], [24, 11]);
  await page.goto(site.url + typed("hidden s: 1..4; inputs yes; outputs ask: 1..4; fixed s; assume G(yes <-> s <= ask); guarantee F[0:2] knows(s)"));
  await board(page).getByLabel("s = 3").waitFor();
  await button(page, "Pick a secret").click();
  await button(controls(page).getByRole("group", { name: "s", exact: true }), "3").click();
  await button(page, "Watch it be found").click();
  await won(page).waitFor();
  await page.getByRole("row", { name: /^3 .* 3 knows s = 3$/ }).waitFor();
  await button(page, "as the system").click();
  await text(page, "Set your outputs");
  assert.equal(await controls(page).getByRole("group").count(), 1);
});

test("a secret is picked on the map, and one in a wall is refused", async () => {
  const page = await example("Maze");
  await button(page, "Pick a secret").click();
  await board(page).getByRole("button", { name: /^row 2, square 2: wall/ }).click();
  await button(page, "Watch it be found").click();
  await page.getByRole("alert").filter({ hasText: "breaks an assumption" }).waitFor();
  await text(page, "Step 1.");
  await board(page).getByRole("button", { name: /^row 3, square 4/ }).click();
  await button(page, "Watch it be found").click();
  await won(page).waitFor();
  await page.getByRole("row", { name: /^1 \w+ \w+ 3 4/ }).waitFor();
});

test("Why? counts the cases of a lost puzzle, and offers the nearest size that is won", async () => {
  const page = await example("Guess the number");
  await page.getByRole("button", { name: /^Try: / }).click();
  await button(page, "Why?").click();
  await text(page, "There are 9 cases, and 3 observations with 2 outcomes each tell at most 8 apart.");
  await button(page, "Set k = 4").click();
  await verdict(page, "Realizable");
});

test("Why? offers no change that cheats, and offers a pair of changes or the repair of a slip", async () => {
  const page = await site.open(typed("hidden x; inputs y; outputs o; assume G(y <-> o); guarantee o <-> x"));
  await button(page, "Why?").click();
  await text(page, "the strategy found wins by breaking an assumption");
  assert.equal(await button(page, "Let the environment move first").count(), 0);
  for (const [formula, remedy] of [
    ["hidden secret; outputs guess; F(secret <-> guess)", "Reveal secret and let the environment move first"],
    ["inputs ask; outputs grant; guarantee G(ask -> X grant)", "Excuse a request in the last step"],
  ]) {
    const other = await site.open(typed(formula));
    await button(other, "Why?").click();
    await button(other, remedy).click();
    await verdict(other, "Realizable");
  }
});

test("what has been deduced stays known when the game is won", async () => {
  const page = await site.open(typed("hidden prize: 0..2; inputs clue: 0..2; outputs open: 0..2; fixed prize; assume clue == prize; guarantee X(open == prize)"));
  await move(page, { clue: 2 });
  await move(page);
  await won(page).waitFor();
  await text(page, "The system knows that step 2 had prize = 2");
});

test("three coins are lost: a loop is noticed, and stopping shows the history and the broken line", async () => {
  const page = await example("Coin-Game");
  await region(page, "Specification").getByRole("spinbutton").fill("3");
  await page.keyboard.press("Enter");
  await verdict(page, "Unrealizable");
  for (let steps = 0; !(await page.getByText("This is a loop").isVisible()); steps++) {
    assert.ok(steps < 20);
    await move(page, { "flip[1]": true });
  }
  assert.ok((await squares(page, ".maybe")) > 0);
  await button(page, "Stop").click();
  assert.match(await page.locator(".ending.lost").textContent(), /It breaks guarantee F &&\[0 <= i < n\] coin\[i\] line \d+/);
  assert.doesNotMatch(await page.getByLabel("Timeline").textContent(), /\?/);
  await page.locator(".cm-lintRange-warning", { hasText: "guarantee" }).waitFor({ state: "attached" });
});

test("the move that lost a won game is named", async () => {
  const page = await site.open(typed("o & X !o", "&outs=o"));
  await button(page, "as the system").click();
  await button(page, "Hints").click();
  await move(page, { o: true });
  await move(page, { o: true });
  await text(page, "Your move at step 2 lost the game. Setting ¬o would have kept the win");
});

test("the environment sets hidden inputs, and the curtain hides them and the true state", async () => {
  const page = await example("Moving-Target");
  await more(page, "Set hidden inputs");
  await text(page, "Set the inputs");
  await move(page, { target: 0 });
  await text(page, /The true state is q\d+/);
  await page.locator(".node.truth.current").waitFor();
  await button(controls(page), "3").click();
  await text(page, "This breaks an assumption");
  await button(page, "Curtain").click();
  await page.getByText(/true state/i).waitFor({ state: "detached" });
});

test("a game of listed words is played letter by letter, with a caution for a guess that is not one", async () => {
  const page = await site.open(typed(`halflight 1
    define Letter = {${[..."ABCDEGHIKLMNOPRSTUVY"].join(", ")}}
    hidden secret[3]: Letter; outputs guess[3]: Letter; inputs placed[3], present[3]
    define is(w, x, y, z) = w[0] == x & w[1] == y & w[2] == z
    define listed(w) = is(w, C, A, T) | is(w, D, O, G) | is(w, A, C, T)
    fixed secret; assume listed(secret); rule G listed(guess)
    assume G &&[0 <= i < 3] (placed[i] <-> guess[i] == secret[i])
    assume G &&[0 <= i < 3] (present[i] <-> ||[0 <= j < 3] (guess[i] == secret[j]))
    guarantee last & &&[0 <= i < 3] placed[i]`), LAPTOP);
  await verdict(page, "Unrealizable");
  const caution = page.getByText("This breaks an invariant");
  await caution.waitFor();
  for (const [at, letter] of [..."DOG"].entries()) {
    const choice = button(controls(page).getByRole("group", { name: `guess[${at}]` }), letter);
    await choice.click();
    await choice.and(page.locator('[aria-pressed="true"]')).waitFor();
  }
  await caution.waitFor({ state: "detached" });
  await drawn(page);
});

test("any move can be made, even one that breaks an invariant", async () => {
  const page = await asTheSystem("Moving-Target");
  await more(page, "Any move");
  await move(page, { "guess[0]": true, "guess[2]": true });
  await page.getByRole("row", { name: "1 {0, 2}" }).waitFor();
  await drawn(page);
  await page.locator(".node.current", { hasText: "no sure win" }).waitFor();
});

for (const style of ["hardest", "random"]) {
  test(`${style} autoplay plays Private-Peek, drawn as plates, to its end`, async () => {
    const page = await example("Private-Peek");
    await more(page, `Autoplay: ${style}`);
    await won(page).waitFor();
    assert.equal(await board(page).locator(".plate .square").count(), 4);
  });
}

test("a step is shown as the subset construction, a stage at a time", async () => {
  const page = await asTheSystem("Moving-Target");
  await button(page, "Belief update").click();
  await move(page, { guess: 1 });
  const construction = page.getByRole("group", { name: "Subset construction" });
  // A miss leaves three cells and a hit four. Only a broken assumption has won already, so "or won" is not said.
  await construction.getByRole("listitem").filter({ hasText: /q0.*→\D*0123\s*(q\d+, ){6}q\d+\s*$/ }).waitFor();
  await button(page, "Take the union").click();
  await page.locator(".companion .node.linked").nth(6).waitFor();
  await button(page, "Split by observation").click();
  const members = (await construction.locator(".observed", { hasText: "¬hit" }).textContent()).match(/q\d+/g);
  await drawn(page);
  assert.deepEqual((await page.locator(".companion .node.current").allTextContents()).map((each) => each.match(/q\d+/)[0]).sort(), members.sort());
});

test("a game whose DFA is far too large is still checked and played, and its strategy drawn", async () => {
  const page = await site.open(typed(`inputs i; outputs o; F(o | (i & ${"X ".repeat(40)}!i & G(i -> ${"N ".repeat(39)}o)))  & X X o`, "&view=strategy"));
  await text(page, "strategy checked");
  await page.locator(".node", { hasText: "stop" }).first().waitFor();
  assert.equal(await playToTheEnd(page), 3);
});
