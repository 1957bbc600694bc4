// CodeMirror writes its rules into a <style> element, which the Content-Security-Policy forbids.
// A constructed style sheet is allowed, so they go there instead.
import { StyleModule } from "style-mod";

const sheet = new CSSStyleSheet();
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
let mounted = "";

StyleModule.mount = (_root, modules) => {
  const rules = [modules].flat().map((module) => module.getRules()).join("\n");
  // Rules in a layer give way to the page's own.
  if (rules !== mounted) sheet.replaceSync(`@layer codemirror { ${(mounted = rules)} }`);
};
