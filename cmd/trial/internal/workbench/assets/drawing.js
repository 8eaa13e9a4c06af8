// Draws boxes and arrows on a canvas that one can pan and zoom. The libraries load on first use.

import { button, part, themed } from "./dom.js";
import { fontSize, layers, lineHeight, measure } from "./layout.js";
import { scatter } from "./scatter.js";

/** @import cytoscape from "cytoscape" */
/** @import { Picture } from "./layout.js" */

/** @typedef {{box?: (index: number) => void, arrow?: (index: number) => void}} Handlers for a click */

const margin = 16;
/** A picture opens no larger than this, however much room there is. */
const largestFit = 1.15;
/** A proof that fits only at less than this zoom opens larger, and overflows. */
const smallestFit = 0.45;

const darkScheme = matchMedia("(prefers-color-scheme: dark)");

/**
 * Kinds differ in outline as well as in colour.
 * @returns {cytoscape.StylesheetJson}
 */
function styles() {
  /** @param {string} name */
  const tint = (name) => ({ "background-color": themed(`${name}-wash`), "border-color": themed(name) });
  const text = { label: "data(label)", "font-family": themed("sans") };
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
    { selector: ".dot", style: {
      shape: "ellipse", width: 9, height: 9, "background-color": themed("accent"), "border-width": 0,
      "z-index": 1, "text-valign": "bottom", "text-outline-color": themed("card"),
    } },
    { selector: "edge", style: {
      ...text, width: 1.2, "curve-style": "bezier", "control-point-step-size": 44, "line-color": themed("faint"),
      "target-arrow-shape": "triangle", "target-arrow-color": themed("faint"), "arrow-scale": 0.9,
      color: themed("quiet"), "font-size": fontSize - 1,
      "text-background-color": themed("card"), "text-background-opacity": 1, "text-background-padding": "1px", "text-events": "yes",
    } },
    { selector: "edge[bend]", style: { "curve-style": "unbundled-bezier", "edge-distances": "node-position", "control-point-distances": "data(bend)" } },
    { selector: "edge.up", style: { "source-endpoint": "0% -50%" } },
    { selector: ".crowded", style: { label: "", "background-opacity": 0.45, "z-index": 0 } },
    { selector: ".pointed, :selected", style: { label: "data(label)", "z-index": 2 } },
    { selector: "edge:selected", style: { width: 2, color: themed("accent"), "line-color": themed("accent"), "target-arrow-color": themed("accent") } },
    { selector: "node:selected", style: { "border-width": 2 } },
  ];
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
    const tall = this.#area.clientHeight > this.#area.clientWidth;
    const [{ default: create }, layered] = await Promise.all([import("cytoscape"), picture.layout === "springs" ? undefined : layers(picture, tall)]);
    if (this.#picture !== picture) return;
    this.#canvas = create({
      container: this.#area,
      style: styles(),
      minZoom: 0.05,
      maxZoom: layered ? 3 : 12,
      boxSelectionEnabled: false,
      elements: {
        nodes: picture.boxes.map(({ label, kind }, index) => ({
          data: { id: `n${index}`, index, label, ...measure(label) }, classes: layered ? kind : "dot", position: layered?.places[index],
        })),
        edges: picture.arrows.map(({ from, to, label }, index) => ({
          data: { source: `n${from}`, target: `n${to}`, index, label, bend: layered?.bends[index] }, classes: picture.layout,
        })),
      },
      layout: { name: layered ? "preset" : "circle" },
    });
    if (!layered) scatter(this.#canvas);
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
    if (this.#picture?.layout !== "up" || canvas.zoom() >= smallestFit) return;
    const goal = canvas.getElementById("n0");
    canvas.zoom(0.8);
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
