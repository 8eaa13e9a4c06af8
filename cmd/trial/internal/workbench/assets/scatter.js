// Lays out a large graph as dots, and labels it as a map is: zooming in makes room for more labels.

import { fontSize, measure, padding } from "./layout.js";

/** @import cytoscape from "cytoscape" */

/** The square pixels that each dot gets. */
const dotArea = 4500;
/** How many milliseconds the zoom must rest before the labels are chosen again. */
const rest = 80;

/**
 * Keeps dots and text at one size on the screen, and hides each label that would cover a more important one.
 * @param {cytoscape.Core} canvas
 */
function relabel(canvas) {
  const zoom = canvas.zoom();
  /** @type {{x: number, y: number, width: number}[]} */
  const taken = [];
  /**
   * @param {cytoscape.NodeSingular | cytoscape.EdgeSingular} element
   * @param {cytoscape.Position} at
   * @param {number} below how many pixels under that the label's middle is
   */
  function place(element, at, below) {
    const mine = { x: at.x * zoom, y: at.y * zoom + below, width: measure(element.data("label")).width - padding };
    const free = taken.every(({ x, y, width }) => Math.abs(x - mine.x) > (width + mine.width) / 2 || Math.abs(y - mine.y) > fontSize + 3);
    if (free) taken.push(mine);
    element.toggleClass("crowded", !free);
  }
  canvas.batch(() => {
    canvas.nodes().style({ width: 8 / zoom, height: 8 / zoom, "font-size": (fontSize - 1) / zoom, "text-outline-width": 2 / zoom });
    canvas.edges().style({ width: 1 / zoom, "arrow-scale": 0.7 / Math.max(zoom, 1), "font-size": (fontSize - 2) / zoom });
    canvas.nodes().sort((a, b) => b.degree() - a.degree()).forEach((node) => place(node, node.position(), fontSize));
    canvas.edges("[?label]").forEach((edge) => place(edge, edge.midpoint(), 0));
  });
}

/**
 * Lets the dots push each other apart, and then stretches them to the shape of the canvas.
 * @param {cytoscape.Core} canvas
 */
export function scatter(canvas) {
  const area = canvas.nodes().length * dotArea;
  const w = Math.sqrt(area * (canvas.width() / canvas.height() || 1));
  canvas.layout({ name: "cose", animate: false, numIter: 400, nodeRepulsion: () => 40_000, boundingBox: { x1: 0, y1: 0, w, h: area / w } }).run();
  relabel(canvas);

  let timer = 0;
  canvas.on("zoom", () => {
    clearTimeout(timer);
    timer = setTimeout(() => canvas.destroyed() || relabel(canvas), rest);
  });
  canvas.on("mouseover mouseout", "node, edge", ({ target, type }) => target.toggleClass("pointed", type === "mouseover"));
}
