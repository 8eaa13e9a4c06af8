// Sizes a picture's boxes, and places them in layers.

import { themed } from "./dom.js";

/** @typedef {{label: string, kind: string}} Box */
/** @typedef {{from: number, to: number, label: string}} Arrow its ends are indexes of boxes */
/** @typedef {{boxes: Box[], arrows: Arrow[], layout: "across" | "up" | "springs"}} Picture */
/** @typedef {{x: number, y: number}} Point */

export const fontSize = 12;
export const lineHeight = 1.3;
/** The pixels that a box is wider than its text. */
export const padding = 18;

const ruler = document.createElement("canvas").getContext("2d");

/** @param {string} label */
export function measure(label) {
  if (ruler) ruler.font = `${fontSize}px ${themed("sans")}`;
  const lines = label.split("\n");
  return {
    width: Math.max(...lines.map((line) => ruler?.measureText(line).width ?? 0)) + padding,
    height: lines.length * fontSize * lineHeight + 12,
  };
}

/**
 * Returns how far off the straight line an arrow's control point must be, for the arrow to pass near a point.
 * @param {Point} from
 * @param {Point} to
 * @param {Point} through
 */
function bend(from, to, through) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  // A quadratic curve goes half the way to its control point.
  return (2 * ((through.y - from.y) * dx - (through.x - from.x) * dy)) / Math.hypot(dx, dy);
}

/**
 * Returns the place of each box, and the bend of each arrow that has one.
 * @param {Picture} picture
 * @param {boolean} tall whether the room is higher than wide, so that a graph's layers go down and not across
 * @returns {Promise<{places: Point[], bends: (number | undefined)[]}>}
 */
export async function layers({ boxes, arrows, layout }, tall) {
  const dagre = await import("@dagrejs/dagre");
  const up = layout === "up";
  const graph = new dagre.Graph({ multigraph: true });
  graph.setGraph(up ? { rankdir: "TB", nodesep: 14, ranksep: 34 } : { rankdir: tall ? "TB" : "LR", nodesep: 26, edgesep: 18, ranksep: 36 });
  boxes.forEach((box, i) => graph.setNode(String(i), measure(box.label)));
  const edges = arrows.map(({ from, to }, i) => ({ v: String(up ? to : from), w: String(up ? from : to), name: String(i) }));
  edges.forEach((edge, i) => graph.setEdge(edge, up ? {} : { width: measure(arrows[i].label).width, height: fontSize, labelpos: "c" }));
  // A tree has no crossings to begin with, and its premises should stay in their order.
  dagre.layout(graph, { disableOptimalOrderHeuristic: up && arrows.length < boxes.length });

  const places = boxes.map((_, i) => graph.node(String(i))).map(({ x, y }) => ({ x, y }));
  return { places, bends: arrows.map(({ from, to }, i) => (up || from === to ? undefined : bend(places[from], places[to], graph.edge(edges[i])))) };
}
