// Draws boxes and arrows on a canvas that one can pan and zoom. The libraries load on first use.

import { button, part } from "./dom.js";

/** @import cytoscape from "cytoscape" */

/** @typedef {{label: string, kind: string}} Box */
/** @typedef {{from: number, to: number, label: string}} Arrow its ends are indexes of boxes */
/** @typedef {{boxes: Box[], arrows: Arrow[], layout: "across" | "up" | "springs"}} Picture */
/** @typedef {{box?: (index: number) => void, arrow?: (index: number) => void}} Handlers for a click */

const fontSize = 12;
const lineHeight = 1.3;
const margin = 16;
/** A picture opens no larger than this, however much room there is. */
const largestFit = 1.15;
/** A proof opens no smaller than this, even if it then overflows. */
const smallestReadable = 0.6;

const ruler = document.createElement("canvas").getContext("2d");
const darkScheme = matchMedia("(prefers-color-scheme: dark)");

/** @param {string} name */
const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {string} label */
function measure(label) {
  if (ruler) ruler.font = `${fontSize}px ${themed("sans")}`;
  const lines = label.split("\n");
  return {
    width: Math.max(...lines.map((line) => ruler?.measureText(line).width ?? 0)) + 18,
    height: lines.length * fontSize * lineHeight + 12,
  };
}

/**
 * Kinds differ in outline as well as in colour.
 * @returns {cytoscape.StylesheetJson}
 */
function styles() {
  /** @param {string} name */
  const tint = (name) => ({ "background-color": themed(`${name}-wash`), "border-color": themed(name) });
  const text = { label: "data(label)", "font-family": themed("sans"), "min-zoomed-font-size": 4 };
  return [
    { selector: "node", style: {
      ...text, shape: "round-rectangle", width: "data(width)", height: "data(height)", color: themed("ink"), "font-size": fontSize,
      "line-height": lineHeight, "text-valign": "center", "text-wrap": "wrap", "text-max-width": "2000px",
      "background-color": themed("page"), "border-color": themed("faint"), "border-width": 1,
    } },
    { selector: ".uri, .move, .goal", style: tint("accent") },
    { selector: ".goal", style: { "border-width": 2 } },
    { selector: ".stored", style: { ...tint("good"), shape: "rectangle" } },
    { selector: ".absent", style: { ...tint("bad"), "border-style": "dashed" } },
    { selector: ".condition", style: { ...tint("warn"), "border-style": "dotted" } },
    { selector: ".bnode, .unbound, .omitted", style: { "border-style": "dashed", color: themed("quiet") } },
    { selector: "edge", style: {
      ...text, width: 1.2, "curve-style": "bezier", "control-point-step-size": 44, "line-color": themed("faint"),
      "target-arrow-shape": "triangle", "target-arrow-color": themed("faint"), "arrow-scale": 0.9,
      color: themed("quiet"), "font-size": fontSize - 1,
      "text-background-color": themed("card"), "text-background-opacity": 1, "text-background-padding": "2px", "text-events": "yes",
    } },
    { selector: "edge:selected", style: { width: 2, color: themed("accent"), "line-color": themed("accent"), "target-arrow-color": themed("accent") } },
    { selector: "node:selected", style: { "border-width": 2 } },
  ];
}

/**
 * Places boxes in layers, with the arrows pointing one way.
 * @param {Picture} picture
 * @returns {Promise<cytoscape.Position[]>}
 */
async function layers({ boxes, arrows, layout }) {
  const dagre = await import("@dagrejs/dagre");
  const graph = new dagre.Graph();
  graph.setGraph(layout === "up" ? { rankdir: "BT", nodesep: 14, ranksep: 36 } : { rankdir: "LR", nodesep: 44, ranksep: 50 });
  boxes.forEach((box, i) => graph.setNode(String(i), measure(box.label)));
  for (const { from, to, label } of arrows) graph.setEdge(String(from), String(to), label ? { ...measure(label), labelpos: "c" } : {});
  dagre.layout(graph);
  return boxes.map((_, i) => {
    const { x, y } = graph.node(String(i));
    return { x, y };
  });
}

export class Drawing {
  #area;
  /** @type {cytoscape.Core | undefined} */
  #canvas;
  /** @type {Picture | undefined} */
  #picture;

  /** @param {string} name is how the ids of its area and its zoom buttons start */
  constructor(name) {
    this.#area = part(`${name}-drawing`);
    const buttons = [button(() => this.#zoom(1 / 1.4), "−"), button(() => this.#zoom(1.4), "+"), button(() => this.#fit(), "Fit")];
    buttons[0].ariaLabel = "Zoom out";
    buttons[1].ariaLabel = "Zoom in";
    part(`${name}-zoom`).append(...buttons);
    darkScheme.addEventListener("change", () => this.#canvas?.style(styles()));
    new ResizeObserver(() => this.#frame()).observe(this.#area);
  }

  clear() {
    this.#canvas?.destroy();
    this.#canvas = this.#picture = undefined;
  }

  /**
   * @param {Picture} picture
   * @param {Handlers} handlers
   */
  async show(picture, handlers) {
    this.clear();
    this.#picture = picture;
    const [{ default: create }, places] = await Promise.all([import("cytoscape"), picture.layout === "springs" ? undefined : layers(picture)]);
    if (this.#picture !== picture) return;
    this.#canvas = create({
      container: this.#area,
      style: styles(),
      minZoom: 0.05,
      maxZoom: 3,
      boxSelectionEnabled: false,
      elements: {
        nodes: picture.boxes.map(({ label, kind }, index) => ({
          data: { id: `n${index}`, index, label, ...measure(label) }, classes: kind, position: places?.[index],
        })),
        edges: picture.arrows.map(({ from, to, label }, index) => ({ data: { source: `n${from}`, target: `n${to}`, index, label } })),
      },
      layout: places ? { name: "preset" } : { name: "cose", animate: false, randomize: true, numIter: 300, idealEdgeLength: () => 70, nodeRepulsion: () => 20_000 },
    });
    this.#canvas.on("tap", "node", (event) => handlers.box?.(event.target.data("index")));
    this.#canvas.on("tap", "edge", (event) => handlers.arrow?.(event.target.data("index")));
    this.#frame();
  }

  /** Shows the whole picture, or the top of a proof that would be too small to read. */
  #frame() {
    const canvas = this.#canvas;
    if (!canvas || this.#area.clientWidth === 0) return;
    canvas.resize();
    this.#fit();
    if (this.#picture?.layout !== "up" || canvas.zoom() >= smallestReadable) return;
    const goal = canvas.getElementById("n0");
    canvas.zoom(smallestReadable);
    canvas.center(goal);
    canvas.panBy({ x: 0, y: margin + goal.renderedHeight() / 2 - canvas.height() / 2 });
  }

  #fit() {
    this.#canvas?.fit(undefined, margin);
    if (this.#canvas && this.#canvas.zoom() > largestFit) this.#canvas.zoom(largestFit).center();
  }

  /** @param {number} factor */
  #zoom(factor) {
    const canvas = this.#canvas;
    canvas?.zoom({ level: canvas.zoom() * factor, renderedPosition: { x: canvas.width() / 2, y: canvas.height() / 2 } });
  }
}
