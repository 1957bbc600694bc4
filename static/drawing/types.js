/**
 * What to draw, as in web/src/scene/mod.rs.
 * @typedef {{text: string, class: string}} Cell
 * @typedef {{text: string, class: string, key?: string} | {cells: Cell[][], class: string}} Item
 * @typedef {Item[]} Row
 * @typedef {{id: string, rows: Row[], initial: boolean, accepting: boolean, class: string}} SceneNode
 * @typedef {{from: string, to: string, rows: Row[], class: string}} SceneEdge
 * @typedef {{nodes: SceneNode[], edges: SceneEdge[]}} Scene
 *
 * What to lay out: boxes, and links between them by position, each with the size of its label.
 * A link with no source is the arrow into an initial state.
 * @typedef {{width: number, height: number}} Size
 * @typedef {Size & {from: number | null, to: number}} Link
 * @typedef {{boxes: Size[], links: Link[], room: Size}} Problem
 *
 * Where it all goes. A curve is a start and then three points for each cubic piece.
 * @typedef {{x: number, y: number}} Point
 * @typedef {{curves: Point[][], tip: Point, label: Point}} Route
 * @typedef {Size & {centres: Point[], routes: Route[]}} Layout
 */
export {};
