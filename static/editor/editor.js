// <code-editor text page annotations>: CodeMirror, with the colours and errors that the engine found.
// It fires `change` after each edit, and has the text as its `value` and the kind of edit in `data-change`.
// Its history starts afresh whenever `page` changes.
import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { history, historyKeymap, isolateHistory, redo, standardKeymap, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { html, prose } from "../dom.js";
import { completions } from "./completions.js";
import "./styles.js";

/**
 * As `Annotations` in web/src/page/spec/annotations.rs. Positions count UTF-16 units.
 * @typedef {{title: string, from: number, to: number, insert: string}} Fix
 * @typedef {{from: number, to: number, severity: "error" | "warning" | "info", message: string, fix: Fix | null}} Remark
 * @typedef {{colours: [number, number, string][], remarks: Remark[], names: [string, string][]}} Annotations
 */

/** @type {import("@codemirror/state").StateEffectType<Annotations["colours"]>} */
const recolour = StateEffect.define();

const colours = StateField.define({
  create: () => Decoration.none,
  update(before, { changes, effects }) {
    const given = effects.find((effect) => effect.is(recolour));
    if (!given) return before.map(changes);
    return Decoration.set(given.value.map(([from, to, name]) => Decoration.mark({ class: name }).range(from, to)));
  },
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * @param {Remark} remark
 * @returns {import("@codemirror/lint").Diagnostic}
 */
function diagnostic({ fix, ...remark }) {
  return {
    ...remark,
    renderMessage: () => html("span", {}, ...prose(remark.message)),
    actions: fix ? [{ name: fix.title.replaceAll("`", ""), apply: (view) => view.dispatch({ changes: fix }) }] : [],
  };
}

/**
 * The smallest change that turns one text into another, so that a repair leaves the cursor alone.
 * @param {string} before
 * @param {string} after
 */
function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before[before.length - 1 - end] === after[after.length - 1 - end]) end++;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}

/**
 * What the page needs to know about an edit to tell whether the controls still apply.
 * @param {import("@codemirror/view").ViewUpdate} update
 * @param {boolean} wasAllSelected Going by the browser's selection, which CodeMirror's can lag behind.
 */
function kindOf({ transactions, startState }, wasAllSelected) {
  const travel = ["undo", "redo"].find((name) => transactions.some((transaction) => transaction.isUserEvent(name)));
  const { from, to } = startState.selection.main;
  const isTyped = transactions.some((transaction) => transaction.isUserEvent("input") || transaction.isUserEvent("delete"));
  return travel ?? (isTyped && startState.doc.length > 0 && (wasAllSelected || to - from === startState.doc.length) ? "replace" : "edit");
}

/** @param {EditorView} view */
function isAllSelected(view) {
  const selection = getSelection();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
  if (!range || !view.contentDOM.contains(range.commonAncestorContainer)) return false;
  return view.posAtDOM(range.startContainer, range.startOffset) === 0 && view.posAtDOM(range.endContainer, range.endOffset) === view.state.doc.length;
}

class CodeEditor extends HTMLElement {
  static observedAttributes = ["text", "page", "annotations"];

  /** @type {EditorView | undefined} */
  #view;
  /** @type {Annotations["names"]} */
  #names = [];
  #isFollowing = false;
  #wasAllSelected = false;
  /** @type {string | null} */
  #page = null;
  /** The text that the page gave last. */
  #given = "";
  /**
   * The text after each edit that the page has yet to give back. A busy page lags behind the keys.
   * @type {string[]}
   */
  #ahead = [];

  get value() {
    return this.#view?.state.doc.toString() ?? "";
  }

  connectedCallback() {
    this.#view ??= new EditorView({ parent: this, state: this.#freshState() });
    this.attributeChangedCallback();
  }

  attributeChangedCallback() {
    // The page sets its attributes one by one, and they only fit each other once all are set.
    queueMicrotask(() => this.#view && this.#follow(this.#view));
  }

  #freshState() {
    [this.#page, this.#given, this.#ahead] = [this.getAttribute("page"), this.getAttribute("text") ?? "", []];
    return EditorState.create({ doc: this.#given, extensions: this.#extensions() });
  }

  #extensions() {
    return [
      // Keeping any carriage returns keeps the engine's positions right.
      EditorState.lineSeparator.of("\n"),
      EditorView.contentAttributes.of({ "aria-label": "Formula", tabindex: "0" }),
      EditorView.lineWrapping,
      EditorView.updateListener.of((update) => {
        if (!update.docChanged || this.#isFollowing) return;
        this.dataset.change = kindOf(update, this.#wasAllSelected);
        this.#wasAllSelected = false;
        this.#ahead.push(this.value);
        this.dispatchEvent(new Event("change", { bubbles: true }));
      }),
      EditorView.domEventObservers({
        keydown: () => void (this.#wasAllSelected = false),
        beforeinput: (_, view) => void (this.#wasAllSelected = isAllSelected(view)),
      }),
      colours,
      lineNumbers(),
      history(),
      bracketMatching(),
      placeholder("Type a formula, such as F(guess <-> secret)"),
      autocompletion({ icons: false, selectOnOpen: false, override: [(context) => completions(context, this.#names)] }),
      keymap.of([{ key: "Tab", run: acceptCompletion }, ...standardKeymap, ...historyKeymap, ...lintKeymap]),
    ];
  }

  /** @param {EditorView} view */
  #follow(view) {
    if (this.#page !== this.getAttribute("page")) view.setState(this.#freshState());
    const [shown, text] = [this.value, this.getAttribute("text") ?? ""];
    if (text !== this.#given) {
      const echoed = this.#ahead.lastIndexOf(text);
      this.#ahead = echoed < 0 ? [] : this.#ahead.slice(echoed + 1);
      this.#given = text;
    }
    if (shown !== text && this.#ahead.length) return;
    this.#ahead = [];
    this.#isFollowing = true;
    if (shown !== text) {
      const changes = difference(shown, text);
      view.dispatch({ changes, annotations: isolateHistory.of("full"), effects: EditorView.scrollIntoView(changes.from) });
    }
    this.#isFollowing = false;
    /** @type {Annotations} */
    const given = JSON.parse(this.getAttribute("annotations") ?? '{"colours": [], "remarks": [], "names": []}');
    this.#names = given.names;
    view.dispatch({ effects: recolour.of(given.colours) }, setDiagnostics(view.state, given.remarks.map(diagnostic)));
  }

  /**
   * Selects a line that the page quotes.
   * @param {number} number
   */
  reveal(number) {
    const view = this.#view;
    if (!view || number > view.state.doc.lines) return;
    const line = view.state.doc.line(number);
    view.dispatch({ selection: { anchor: line.from, head: line.to }, scrollIntoView: true });
    view.focus();
  }

  /** @param {import("@codemirror/state").StateCommand} command */
  run(command) {
    if (this.#view && command(this.#view)) this.#view.focus();
  }
}

customElements.define("code-editor", CodeEditor);

addEventListener("click", ({ target }) => {
  const line = target instanceof Element && target.closest("[data-line]")?.getAttribute("data-line");
  const editor = document.querySelector("code-editor");
  // The click may also open the editor's pane, which has to happen first.
  if (line && editor instanceof CodeEditor) setTimeout(() => editor.reveal(Number(line)));
});

// A quick fix or an example changes the text while the focus is on a button, and Undo has to work from there.
addEventListener("keydown", (event) => {
  const editor = document.querySelector("code-editor");
  const isElsewhere = event.target instanceof Element && event.target.closest("input:not([type=file]), textarea, [contenteditable], dialog");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isElsewhere || !(editor instanceof CodeEditor) || !editor.clientWidth) return;
  const key = event.key.toLowerCase();
  if (key !== "z" && !(key === "y" && event.ctrlKey)) return;
  event.preventDefault();
  editor.run(key === "y" || event.shiftKey ? redo : undo);
});
