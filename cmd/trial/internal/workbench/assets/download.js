// Saves a whole answer as a file. Nothing is saved until its last byte has come.

import * as api from "./api.js";
import { find, make } from "./dom.js";

const choice = find("format", HTMLSelectElement);

/** The formats, each with the numbers of columns that it can hold if it cannot hold any. */
const formats = [
  { name: "csv", title: "CSV" },
  { name: "tsv", title: "TSV" },
  { name: "json", title: "JSON" },
  { name: "xml", title: "XML" },
  { name: "facts", title: "Facts" },
  { name: "ttl", title: "Turtle", widths: [3] },
  { name: "nt", title: "N-Triples", widths: [3] },
  { name: "dot", title: "Graphviz", widths: [2, 3] },
];

/** @param {api.Answer} answer */
export function offerFormats(answer) {
  const chosen = choice.value;
  const fitting = formats.filter(({ widths }) => widths?.includes(answer.columns.length) ?? true);
  choice.replaceChildren(...fitting.map(({ name, title }) => new Option(title, name, false, name === chosen)));
}

/**
 * @param {api.Question} question
 * @param {AbortSignal} signal
 */
export async function download(question, signal) {
  const format = choice.value;
  const content = await api.file(question, format, signal);
  const link = make("a", "");
  link.download = `answer.${format}`;
  link.href = URL.createObjectURL(content);
  link.click();
  // No event says that the browser has read the file.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
