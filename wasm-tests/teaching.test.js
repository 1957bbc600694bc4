import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessibleOnAPhone, button, download, drawn, editor, example, move, site, text, typed, verdict, won } from "./support.js";

const SECRET = "(G s | G !s) -> F(g <-> s) & G(g -> N !g)";
const pieces = (page, kind) => page.locator(`.board .piece${kind}`).count();

async function coins(n) {
  const page = await example("Coin-Game");
  await page.getByRole("spinbutton").fill(`${n}`);
  await page.keyboard.press("Enter");
  return page;
}

async function moveUntil(page, choice, words) {
  for (let step = 0; !(await page.getByText(words).isVisible()); step++) {
    assert.ok(step < 20, `still no "${words}"`);
    await move(page, choice);
  }
}

async function lesson(title, options) {
  const page = await site.open("", options);
  await page.getByLabel("Lessons").selectOption(title);
  await text(page, "page 1 of");
  await drawn(page);
  return page;
}

test("three coins are lost: a loop is noticed, and stopping shows the history and the broken part", async () => {
  const page = await coins(3);
  await verdict(page, "Unrealizable");
  await move(page);
  await moveUntil(page, "flip_1", "This is a loop");
  assert.ok((await pieces(page, ".coin.possible")) > 0);
  await button(page, "Stop").click();
  assert.match(await page.locator(".ending.lost").textContent(), /It breaks F \(coin_0 & coin_1 & coin_2\)/);
  assert.doesNotMatch(await page.getByLabel("Timeline").textContent(), /\?/);
});

test("four coins are won by following the hints", async () => {
  const page = await example("Coin-Game");
  await button(page, "as the system").click();
  await button(page, "Hints").click();
  await moveUntil(page, "★", "knows that it has won");
  await button(page, "Stop").click();
  await won(page).waitFor();
});

test("the move that lost a won game is named", async () => {
  const page = await site.open(typed("X true & (i <-> X o)", "&ins=i&outs=o"));
  await button(page, "as the system").click();
  await button(page, "Hints").click();
  await move(page, "★");
  await move(page, "cannot win");
  await text(page, "Your move at step 2 lost the game");
});

test("the environment sets hidden inputs, and the curtain hides them and the true state", async () => {
  const page = await example("Moving-Target");
  await page.getByText("More ways to play").click();
  await button(page, "Set hidden inputs").click();
  await move(page, /target_0\s*leaves/);
  await text(page, /The true state is q\d+, one of these/);
  await page.getByRole("img", { name: "target_0: not known, really true" }).waitFor();
  assert.equal(await pieces(page, ".square.possible"), 3);
  await button(page, "Curtain").click();
  await page.getByRole("img", { name: "target_0: not known", exact: true }).waitFor();
  assert.equal(await page.getByText(/true state/i).count(), 0);
  await page.getByLabel("Any move").getByRole("button", { name: "target_3" }).click();
  await button(page, "Play this move").click();
  await text(page, "Step 3.");
});

for (const style of ["hardest", "random"]) {
  test(`${style} autoplay plays Private-Peek, drawn as plates, to its end`, async () => {
    const page = await example("Private-Peek");
    assert.equal(await pieces(page, ".plate"), 4);
    await page.getByText("More ways to play").click();
    await button(page, `Autoplay: ${style}`).click();
    await won(page).waitFor();
  });
}

test("Why offers a reveal, which one click applies", async () => {
  const page = await example("No clue");
  await button(page, "Why?").click();
  await text(page, "cannot be kept even by itself");
  await button(page, "Reveal secret").click();
  await verdict(page, "Realizable");
});

test("a silly win gets a warning, and its repair takes the win away", async () => {
  const page = await site.open(typed("inputs i; hidden u; assume X G i; guarantee F u"));
  await text(page, "stopping before a strong next");
  await button(page, "Use this").click();
  await verdict(page, "Unrealizable");
  assert.equal(await editor(page).inputValue(), "N G i -> F u");
});

test("the trace checker follows clicks, and its link keeps the trace", async () => {
  const page = await site.open(typed("a U X b", "&outs=a,b"));
  await button(page, "Trace").click();
  await text(page, "violates the formula");
  await button(page, "a at step 1").click();
  await button(page, "b at step 3").press("Space");
  await text(page, "satisfies the formula");
  const reopened = await site.open(new URL(page.url()).hash);
  await reopened.getByRole("row", { name: "· X b ✗ ✓ ✗" }).waitFor();
  await reopened.locator("graph-view .node.current.accepting").waitFor();
});

for (const [algorithm, stage, shows] of [
  ["projection", "Past formula", /Y guess/],
  ["mso", "MSO formula", /∀secret\./],
  ["belief", "Projection", /hidden inputs erased/],
]) {
  test(`the pipeline of ${algorithm} shows its stages, its winning region and a state's diagram`, async () => {
    const page = await site.open();
    await button(page, algorithm).click();
    await button(page, "Pipeline").click();
    await page.getByRole("button", { name: new RegExp(`^${stage}`) }).click();
    await text(page, shows);
    await page.getByRole("button", { name: /^Winning region 2 rounds, [\d.]+\sms/ }).click();
    await text(page, "After round 0 the region has 1 state");
    await page.getByRole("slider").fill("2");
    await text(page, "holds the initial state");
    await page.locator("graph-view[aria-busy=false] .node.current").nth(3).press("Enter");
    await page.locator(".diagram .leaf").first().waitFor();
  });
}

test("Compare runs every algorithm, and a sweep is plotted, cancelled and saved", async () => {
  const page = await example("Coin-Game");
  await button(page, "Compare").click();
  await page.getByRole("row", { name: /^States 17 29 107 \d+/ }).waitFor();
  await page.getByLabel("Family").selectOption("this specification");
  await button(page, "Run sweep").click();
  await page.getByText(/at size [56]/).waitFor();
  await button(page, "Cancel sweep").click();
  assert.equal(await page.locator(".plots figure").count(), 3);
  assert.match(`${(await download(page, button(page, "Save CSV"))).buffer}`, /\n"Coin-Game.",4,mso,realizable,[\d.]+,[\d.]+,107\n/);
});

test("a lesson refutes a wrong answer, accepts a right one, and travels in a link", async () => {
  const page = await lesson("2. Precedence, until and other misreadings");
  await button(page, "Check my answer").click();
  await page.getByLabel("Counterexample").waitFor();
  await editor(page).fill("G(ask -> F reply)");
  await button(page, "Check my answer").click();
  await text(page, "Right.");
  await button(page, "Next").click();
  await text(await site.open(new URL(page.url()).hash), "page 2 of 3");
});

test("a title and notes reach an embedded frame, which has no menus", async () => {
  const page = await site.open(typed(SECRET, "&hidden=s&outs=g"));
  await button(page, "Export").click();
  await page.getByLabel("Title").fill("Homework <1>");
  await page.getByLabel("Notes").fill("=Win it.");
  const course = await page.context().newPage();
  await course.goto(`${site.url}licences.txt`);
  await course.setContent(await page.getByLabel("Embed").inputValue());
  const frame = course.frameLocator("iframe");
  await frame.getByText("Homework <1> =Win it.").waitFor();
  await frame.locator(".choice").first().waitFor();
  assert.equal(await frame.getByLabel("Examples").count(), 0);
});

for (const colorScheme of ["light", "dark"]) {
  test(`every panel in the ${colorScheme} theme fits a phone and has no serious accessibility fault`, async () => {
    const page = await lesson("8. The coin game", { colorScheme, viewport: { width: 360, height: 740 } });
    for (const name of ["Export", "Why?", "Check my answer"]) await button(page, name).click();
    await page.getByLabel("Counterexample").waitFor();
    await move(page);
    await move(page, "flip_1");
    await page.getByText("More ways to play").click();
    await assertAccessibleOnAPhone(page);
    for (const [tab, ready] of [["Trace", ".truth"], ["Pipeline", ".stages"], ["Compare", "figure"]]) {
      await button(page, tab).click();
      if (tab === "Compare") await button(page, "Run sweep").click();
      await page.locator(ready).first().waitFor();
      await assertAccessibleOnAPhone(page);
    }
  });
}
