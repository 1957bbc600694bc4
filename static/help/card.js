// <help-card topic>: the syntax card, or the glossary.
import { html } from "../dom.js";
import { GLOSSARY } from "./glossary.js";
import { SYNTAX } from "./syntax.js";

function syntax() {
  return Object.entries(SYNTAX).flatMap(([title, rows]) => [
    html("h3", {}, title),
    html("dl", { class: "syntax" }, ...rows.flatMap(([examples, meaning]) => [
      html("dt", {}, ...examples.split("   ").map((example) => html("code", {}, example))),
      html("dd", {}, meaning),
    ])),
  ]);
}

function glossary() {
  return [html("dl", { class: "glossary" }, ...Object.entries(GLOSSARY).flatMap(([term, meaning]) => [html("dt", {}, term), html("dd", {}, meaning)]))];
}

class HelpCard extends HTMLElement {
  static observedAttributes = ["topic"];

  attributeChangedCallback() {
    this.replaceChildren(...(this.getAttribute("topic") === "glossary" ? glossary() : syntax()));
  }
}

customElements.define("help-card", HelpCard);
