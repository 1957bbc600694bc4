import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { alert, button, download, drawn, editor, holds, playToTheEnd, site, text, textOf, typed, verdict } from "./support.js";

const ECHO = typed("X true & (i <-> X o)", "&ins=i&outs=o");
const TLSF = `INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Mealy,Finite TARGET: Mealy }
MAIN { INPUTS { clue; } OUTPUTS { secret; } GUARANTEE { G(clue <-> secret); } }`;

const file = (name, contents) => ({ name, buffer: Buffer.from(contents), mimeType: "text/plain" });
const open = (page, ...files) => page.getByLabel("Open", { exact: true }).setInputFiles(files);
const exported = (page, name, format) => download(page, page.getByRole("group", { name, exact: true }).getByRole("button", { name: format, exact: true }));

test("Open takes a formula in UTF-16 with its .part file, in a chosen dialect", async () => {
  const page = await site.open("#formula=");
  await open(page, file("a.ltlf", Buffer.from("\ufeffX i\r\n", "utf16le")), file("a.part", ".inputs: I\r\n.outputs:\r\n"));
  await verdict(page, "Unrealizable");
  await page.getByLabel("Dialect").selectOption("spot");
  await verdict(page, "Realizable");
  await text(page, "Read as spot dialect; bare X is weak");
});

test("a planning problem opens after its domain, and is solved and played", async () => {
  const [domain, problem] = readFileSync("fuzz/seeds/planning/cellar.pddl", "utf8").split(/(?=\(define \(problem)/);
  const page = await site.open("#formula=");
  await open(page, file("domain.pddl", domain));
  await text(page, "Now open a problem for it");
  await open(page, file("broken.pddl", problem.replace("(at hall)", "(at hall hall)")));
  await alert(page, "broken.pddl");
  await open(page, file("problem.pddl", problem));
  await verdict(page, "Realizable");
  assert.match(await textOf(page), /update "at left"/);
  assert.ok((await playToTheEnd(page)) >= 5);
});

for (const event of ["drop", "paste"]) {
  test(`a file opens by ${event}`, async () => {
    const page = await site.open("#formula=");
    await editor(page).evaluate((target, [event, contents]) => {
      const data = new DataTransfer();
      data.items.add(new File([contents], "game.txt"));
      const options = { dataTransfer: data, clipboardData: data, bubbles: true };
      target.dispatchEvent(event === "drop" ? new DragEvent(event, options) : new ClipboardEvent(event, options));
    }, [event, TLSF]);
    await text(page, "Read as TLSF");
    await verdict(page, "Realizable");
    assert.deepEqual([await textOf(page), await button(page, "Restore what you typed").count()], [TLSF, 0]);
  });
}

test("pasted TLSF keeps its own roles, and typed work can be restored after an example", async () => {
  const page = await site.open();
  await editor(page).fill(TLSF);
  await text(page, "The system wins in one step");
  await editor(page).fill("G mine");
  await page.evaluate(() => (location.hash = "#example=no-clue"));
  await button(page, "Restore what you typed").click();
  await holds(page, "G mine");
});

test("exports download and open again, and a strategy file is graded", async () => {
  const page = await site.open(ECHO);
  await button(page, "Export").click();
  assert.match(`${(await exported(page, "Strategy", "aig")).buffer}`, /^aig /);
  const [strategy, automaton] = [await exported(page, "Strategy", "json"), await exported(page, "DFA", "hoa")];
  await button(page, "Export").click();
  await open(page, automaton, strategy);
  await text(page, "Read as an automaton in HOA, with 5 states");
  await text(page, "The strategy file wins");
  await button(page, "projection").click();
  await alert(page, "needs a formula");
  await editor(page).fill("inputs i; outputs o; G o");
  await open(page, strategy);
  await text(page, "The strategy file loses");
});

test("a loss is proved, and the saved proof holds for that game only", async () => {
  const page = await site.open(typed("F(guess <-> secret)", "&ins=secret&outs=guess"));
  await page.locator("#verdict", { hasText: /^Unrealizable.*proof checked/ }).waitFor();
  await button(page, "Export").click();
  const proof = await exported(page, "Proof", "json");
  await button(page, "Export").click();
  await open(page, proof);
  await text(page, "The proof file shows that this specification is unrealizable");
  await editor(page).fill("inputs secret; outputs guess; first environment; F(guess <-> secret)");
  await verdict(page, "Realizable");
  await open(page, proof);
  await text(page, "The proof file does not hold for this specification: claim");
});

for (const rest of ["", "&shortest=1"]) {
  test(`the verdict, the Strategy tab and the export speak of one strategy${rest && ", the shortest"}`, async () => {
    const page = await site.open(`#example=coin-game&view=strategy${rest}`);
    await drawn(page);
    await button(page, "Export").click();
    const { states, initial } = JSON.parse(`${(await exported(page, "Strategy", "json")).buffer}`);
    const longest = (state) => Math.max(...states[state].edges.map(({ to }) => 1 + (typeof to === "number" ? longest(to) : 0)));
    assert.match(await page.locator("#verdict").textContent(), new RegExp(`within ${longest(initial)} steps`));
    // The drawing has one more state, in which the strategy has stopped.
    assert.equal(parseInt(await page.locator("figcaption small").textContent()), states.length + 1);
  });
}

test("a strategy in HOA is not checked, and replaces the specification only on request", async () => {
  const page = await site.open(ECHO);
  await button(page, "Export").click();
  await open(page, await exported(page, "Strategy", "hoa"));
  await text(page, "was not checked");
  assert.equal(await textOf(page), "X true & (i <-> X o)");
  await button(page, "Open it as a specification").click();
  await text(page, "Read as an automaton in HOA");
});

test("a DFA and a bare formula are exported without roles, and a strategy is not", async () => {
  const page = await site.open(typed("G(knock -> F enter)"));
  await alert(page, "has no role");
  await button(page, "Export").click();
  assert.match(`${(await exported(page, "DFA", "dot")).buffer}`, /^digraph[^]*knock/);
  assert.match(`${(await exported(page, "Specification", "spot")).buffer}`, /knock/);
  await button(page.getByRole("group", { name: "Strategy", exact: true }), "json").click();
  await alert(page, /Cannot export.*has no role/);
});

test("an export that its target would misread is refused, by name", async () => {
  const page = await site.open(typed("F last_orders", "&outs=last_orders"));
  await button(page, "Export").click();
  await button(page, "ltlf2dfa").click();
  await page.getByRole("alert").locator("code", { hasText: "last_orders" }).first().waitFor();
});

test("a TLSF file that hides nothing asks for its .part file, which then hides", async () => {
  const page = await site.open("#formula=");
  await open(page, file("echo.tlsf", TLSF));
  await page.locator(".news code", { hasText: "echo.part" }).waitFor();
  await verdict(page, "Realizable");
  await open(page, file("echo.part", ".inputs: clue .outputs: secret .unobservables: clue"));
  await verdict(page, "Unrealizable");
});

test("pasted and foreign spellings are read, and a slip is named", async () => {
  const page = await site.open("#formula=");
  for (const [at, [formula, rest, said]] of [
    ["□(knock ⇒ ◊enter)", "", /^Realizable/],
    ["$\\mathsf{G}(knock \\land enter)$", "", /^Unrealizable/],
    ["always (knock implies eventually enter)", "", /^Realizable/],
    ["\\forall u: u <-> (enter & knock)", "&dialect=spot&first=environment", /^Unrealizable/],
    ["F(enter & X ff) | (knock & ff)", "&dialect=lydia", /^Realizable/],
    ["knock & F let-in", "", /"let-in"/],
    ["<knock*; enter>tt", "", /LDLf/],
  ].entries()) {
    await page.evaluate((link) => (location.hash = link), typed(formula, `&ins=knock&outs=enter&title=Case${at}${rest}`));
    await text(page, `Case${at}`);
    await page.locator("#verdict, [role=alert]").filter({ hasText: said }).waitFor();
  }
});

test("a lecturer's lesson file opens", async () => {
  const page = await site.open();
  await open(page, file("mine.json", readFileSync("course/lessons/game.json", "utf8").replace(/"title": ".*?"/, '"title": "My own lesson"')));
  await text(page, "My own lesson");
});

test("markup in names stays text in the drawing, the play and the trace", async () => {
  const name = "<img src=x>&lt;\\N\\";
  const page = await site.open(typed(`outputs "${name}"; F "${name}"`));
  await drawn(page);
  assert.ok((await page.locator("graph-view").first().textContent()).includes(name));
  await page.locator(".turn code", { hasText: name }).waitFor();
  await button(page, "Trace").click();
  await button(page, `${name} at step 1`).waitFor();
  assert.equal(await page.locator("main img").count(), 0);
});

for (const [contents, limit] of [
  ["a".padEnd((8 << 20) + 1), "8 MiB"],
  ["(".repeat(5001), "5,000"],
  ["&&[0 <= i < 4097] a[i]", "4,096"],
  ["&&[0 <= i < 10000000000] a", "5,000,000"],
  [TLSF.replace("MAIN", "GLOBAL { DEFINITIONS { G2(i) = X G2(i); } } MAIN").replace("G(", "G2("), "100,000"],
]) {
  test(`the limit of ${limit} is named`, async () => {
    const page = await site.open();
    await open(page, file("big.txt", contents));
    await alert(page, `limit of ${limit}`);
  });
}

for (const [name, formula] of [
  ["nesting", `outputs a, b; ${"(a & G(b | ".repeat(2500)}a${"))".repeat(2500)}`],
  ["nexts", `outputs a; ${"N ".repeat(5000)}a`],
  ["propositions", "outputs a[4096]; G &&[0 <= i < 4096] a[i]"],
]) {
  test(`just under the limit on ${name}, the worker's stack is enough`, async () => {
    const page = await site.open("#formula=");
    await open(page, file("big.txt", formula));
    await page.locator("#verdict", { hasText: /^Realizable.*checked/ }).waitFor({ timeout: 60_000 });
  });
}

test("a link that unpacks to a gigabyte is refused", async () => {
  const bomb = deflateSync(Buffer.alloc(1 << 30, " "), { level: 6, strategy: 3 }).toString("base64url");
  await alert(await site.open(`#v1=${bomb}`), "limit of 8 MiB");
});
