// <graph-view dot current picked>: a drawing with pan and zoom. The last two list ids of nodes to mark.
const MARKS = ["current", "picked"];
const MAX_FIT_SCALE = 1.7;
const LEGIBLE_SCALE = 0.9;
const ZOOM_STEP = 1.3;
const DRAG_THRESHOLD = 4;
const PHONE = "(max-width: 600px)";

/** @type {Worker[]} Layout workers with nothing to do, which are quicker than new ones. */
const idle = [];

class GraphView extends HTMLElement {
  static observedAttributes = ["dot", ...MARKS];

  /** @type {Worker | undefined} */
  #layout;

  /**
   * @param {string} name
   * @param {string | null} before
   * @param {string} value
   */
  attributeChangedCallback(name, before, value) {
    if (before === value) return;
    if (name === "dot") return this.#layOut(value);
    this.#mark();
    if (name === "current") this.#follow();
  }

  /**
   * Abandons the previous layout if it is not finished.
   * @param {string} dot
   */
  #layOut(dot) {
    this.ariaBusy = "true";
    this.#layout?.terminate();
    const layout = (this.#layout = idle.pop() ?? new Worker("layout.js", { type: "module" }));
    layout.onerror = () => this.#show(null);
    layout.onmessage = ({ data }) => {
      this.#layout = undefined;
      idle.push(layout);
      this.#show(data);
    };
    layout.postMessage(matchMedia(PHONE).matches ? dot.replace("rankdir=LR", "rankdir=TB") : dot);
  }

  /** @param {string | null} source */
  #show(source) {
    this.ariaBusy = "false";
    const svg = source && new DOMParser().parseFromString(source, "image/svg+xml").querySelector("svg");
    if (!svg) return this.replaceChildren("This graph could not be laid out.");
    svg.querySelectorAll("title").forEach((title) => title.remove());
    for (const node of svg.querySelectorAll("[id^=state-]")) {
      node.setAttribute("tabindex", "0");
      node.setAttribute("role", "button");
    }
    svg.onkeydown = ({ key, target }) => {
      if (key === "Enter") target?.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    };
    this.replaceChildren(svg, this.#navigation(svg));
    this.#mark();
  }

  /**
   * Lets the user move the drawing, and returns the buttons for it.
   * @param {SVGSVGElement} svg
   */
  #navigation(svg) {
    const box = svg.viewBox.baseVal;
    const { width, height } = box;
    const isWhole = () => box.width >= width;
    const zoom = (/** @type {number} */ factor) => {
      box.x += (box.width - box.width / factor) / 2;
      box.y += (box.height - box.height / factor) / 2;
      box.width /= factor;
      box.height /= factor;
      svg.classList.toggle("zoomed", !isWhole());
    };
    const scale = () => svg.getScreenCTM()?.a ?? 1;
    const fit = () => {
      Object.assign(box, { x: 0, y: 0, width, height });
      zoom(Math.min(0.95, MAX_FIT_SCALE / scale()));
    };
    const zoomIn = () => {
      const wasWhole = isWhole();
      zoom(wasWhole ? Math.max(ZOOM_STEP, LEGIBLE_SCALE / scale()) : ZOOM_STEP);
      if (wasWhole) this.#follow();
    };
    let dragged = 0;
    svg.onpointerdown = () => (dragged = 0);
    svg.onpointermove = ({ buttons, movementX, movementY, pointerId }) => {
      if (buttons !== 1) return;
      dragged += Math.hypot(movementX, movementY);
      if (dragged < DRAG_THRESHOLD) return;
      svg.setPointerCapture(pointerId);
      box.x -= movementX / scale();
      box.y -= movementY / scale();
    };
    svg.onwheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoom(ZOOM_STEP ** -Math.sign(event.deltaY));
    };
    queueMicrotask(fit);
    const buttons = document.createElement("div");
    for (const [textContent, ariaLabel, onclick] of [
      ["+", "Zoom in", zoomIn],
      ["−", "Zoom out", () => zoom(1 / ZOOM_STEP)],
      ["Fit", "Fit", fit],
    ]) {
      buttons.append(Object.assign(document.createElement("button"), { textContent, ariaLabel, onclick }));
    }
    return buttons;
  }

  /** Moves the drawing if the state that the play has reached is out of view. */
  #follow() {
    const [svg, current] = [this.querySelector("svg"), this.querySelector(".current")];
    const scale = svg?.getScreenCTM()?.a;
    if (!svg || !current || !scale) return;
    const [view, node] = [svg.getBoundingClientRect(), current.getBoundingClientRect()];
    if (view.left <= node.left && node.right <= view.right && view.top <= node.top && node.bottom <= view.bottom) return;
    svg.viewBox.baseVal.x += (node.left + node.right - view.left - view.right) / 2 / scale;
    svg.viewBox.baseVal.y += (node.top + node.bottom - view.top - view.bottom) / 2 / scale;
  }

  #mark() {
    for (const mark of MARKS) {
      const ids = new Set(this.getAttribute(mark)?.split(" "));
      for (const node of this.querySelectorAll(".node")) node.classList.toggle(mark, ids.has(node.id));
    }
  }
}

customElements.define("graph-view", GraphView);
