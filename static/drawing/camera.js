// Which part of a drawing is in view. Text is never shrunk to fit: a large drawing is panned instead.
import { svg } from "../dom.js";

/** The smallest text is 12 px, and must stay at 11 px. */
export const LEGIBLE_SCALE = 0.93;
export const MARGIN = 7;
const MAX_FIT_SCALE = 1.4;
const ZOOM_LIMITS = [0.25, 4];
const DRAG_THRESHOLD = 4;
const OVERVIEW = { width: 84, height: 36 };

/**
 * Where a state or a label is, read from its attributes: measuring it would lay the whole page out.
 * @param {Element} element
 */
function boxOf(element) {
  const group = /** @type {SVGGElement} */ (element.closest("g:has(> .frame)"));
  const [{ e: x, f: y }, frame] = [group.transform.baseVal[0].matrix, /** @type {SVGRectElement} */ (group.querySelector(".frame"))];
  return { x, y, width: frame.width.baseVal.value, height: frame.height.baseVal.value };
}

export class Camera {
  #room = { width: 1, height: 1 };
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

  /** @param {import("./types.js").Size} room */
  fit(room) {
    const { width, height } = this.layout;
    this.#room = { width: room.width || 1, height: room.height || 1 };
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
    if (!this.view.classList.contains("pannable")) return;
    let { x, y } = this.#centre;
    const near = (/** @type {number} */ now, /** @type {number} */ wanted, /** @type {number} */ size, /** @type {number} */ room) => {
      const slack = (room / 2 - MARGIN) / this.#scale - size / 2;
      return Math.min(Math.max(now, wanted - slack), wanted + slack);
    };
    for (const box of elements.map(boxOf).toReversed()) [x, y] = [near(x, box.x, box.width, this.#room.width), near(y, box.y, box.height, this.#room.height)];
    // Every move makes the browser set all the text again, so none is made without need.
    if (x !== this.#centre.x || y !== this.#centre.y) this.#moveTo(x, y);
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
