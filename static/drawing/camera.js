// Which part of a drawing is in view. Text is never shrunk to fit: a large drawing is panned instead.
import { svg } from "../dom.js";

/** The smallest text is 12 px, and must stay at 11 px. */
export const LEGIBLE_SCALE = 0.93;
export const MARGIN = 6;
const MAX_FIT_SCALE = 1.4;
const ZOOM_LIMITS = [0.25, 4];
const DRAG_THRESHOLD = 4;
const OVERVIEW = { width: 84, height: 36 };

export class Camera {
  #centre = { x: 0, y: 0 };
  #scale = 1;
  #window = svg("rect", { class: "window" });

  /**
   * @param {SVGSVGElement} view
   * @param {import("./types.js").Layout} layout
   * @param {import("./types.js").Size[]} boxes
   */
  constructor(view, layout, boxes) {
    this.view = view;
    this.layout = layout;
    this.overview = this.#overview(boxes);
    this.#listen();
  }

  get #room() {
    return { width: this.view.clientWidth || 1, height: this.view.clientHeight || 1 };
  }

  fit() {
    const [room, { width, height }] = [this.#room, this.layout];
    const whole = Math.min((room.width - 2 * MARGIN) / width, (room.height - 2 * MARGIN) / height);
    this.#scale = Math.max(LEGIBLE_SCALE, Math.min(whole, MAX_FIT_SCALE));
    this.#moveTo(0, height / 2);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.#scale = Math.max(ZOOM_LIMITS[0], Math.min(this.#scale * factor, ZOOM_LIMITS[1]));
    this.#moveTo(this.#centre.x, this.#centre.y);
  }

  /**
   * Pans as little as it takes to show these. If not all fit, the first does.
   * @param {Element[]} elements
   */
  show(elements) {
    // Every move makes the browser set all the text again, so none is made without need.
    if (!this.view.classList.contains("pannable")) return;
    for (const element of elements.toReversed()) {
      const [view, box] = [this.view.getBoundingClientRect(), element.getBoundingClientRect()];
      const shift = (/** @type {number} */ before, /** @type {number} */ after) => (Math.min(0, before - MARGIN) || Math.max(0, after + MARGIN)) / this.#scale;
      const [across, along] = [shift(box.left - view.left, box.right - view.right), shift(box.top - view.top, box.bottom - view.bottom)];
      if (across || along) this.#moveTo(this.#centre.x + across, this.#centre.y + along);
    }
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #moveTo(x, y) {
    const [width, height] = [this.#room.width / this.#scale, this.#room.height / this.#scale];
    const slack = MARGIN / this.#scale;
    const within = (/** @type {number} */ wanted, /** @type {number} */ seen, /** @type {number} */ all) =>
      seen >= all ? all / 2 : Math.max(seen / 2 - slack, Math.min(wanted, all - seen / 2 + slack));
    this.#centre = { x: within(x, width, this.layout.width), y: within(y, height, this.layout.height) };
    const box = { x: this.#centre.x - width / 2, y: this.#centre.y - height / 2, width, height };
    this.view.setAttribute("viewBox", Object.values(box).map((length) => length.toFixed(1)).join(" "));
    for (const [name, length] of Object.entries(box)) this.#window.setAttribute(name, `${length}`);
    this.view.classList.toggle("pannable", width < this.layout.width || height < this.layout.height);
  }

  /** @param {import("./types.js").Size[]} boxes */
  #overview(boxes) {
    const { width, height, centres } = this.layout;
    const scale = Math.min(OVERVIEW.width / width, OVERVIEW.height / height);
    const states = boxes.flatMap((box, at) => (centres[at] ? [svg("rect", { x: centres[at].x - box.width / 2, y: centres[at].y - box.height / 2, width: box.width, height: box.height })] : []));
    const overview = svg("svg", { class: "overview", "aria-hidden": "true", width: width * scale, height: height * scale, viewBox: `0 0 ${width} ${height}` }, ...states, this.#window);
    overview.onpointerdown = overview.onpointermove = ({ buttons, clientX, clientY }) => {
      const { left, top } = overview.getBoundingClientRect();
      if (buttons === 1) this.#moveTo((clientX - left) / scale, (clientY - top) / scale);
    };
    return overview;
  }

  #listen() {
    const { view } = this;
    view.onpointerdown = (down) => {
      const start = this.#centre;
      view.onpointermove = ({ buttons, clientX, clientY, pointerId }) => {
        const [across, along] = [clientX - down.clientX, clientY - down.clientY];
        if (buttons !== 1 || (!view.hasPointerCapture(pointerId) && Math.hypot(across, along) < DRAG_THRESHOLD)) return;
        view.setPointerCapture(pointerId);
        this.#moveTo(start.x - across / this.#scale, start.y - along / this.#scale);
      };
    };
    view.onpointerup = view.onpointercancel = () => (view.onpointermove = null);
    view.onwheel = (event) => {
      if (event.ctrlKey || view.classList.contains("pannable")) event.preventDefault();
      if (event.ctrlKey) this.zoom(1.1 ** -Math.sign(event.deltaY));
      else this.#moveTo(this.#centre.x + event.deltaX / this.#scale, this.#centre.y + event.deltaY / this.#scale);
    };
    view.addEventListener("focusin", ({ target }) => target instanceof Element && target.matches(":focus-visible") && this.show([target]));
  }
}
