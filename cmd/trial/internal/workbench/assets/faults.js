// Has the server check the query, and shows its errors and warnings in the text and below it.

import { setDiagnostics } from "@codemirror/lint";
import * as api from "./api.js";
import { button, make, part } from "./dom.js";

/** @import { Text } from "@codemirror/state" */
/** @import { Editor } from "./editor.js" */

/**
 * Returns the token at a fault's place, unless that is in the server's own rules. The server counts characters, and the editor UTF-16 units.
 * @param {Text} text
 * @param {api.Fault} fault
 */
function locate(text, { file, line, column }) {
  if (!line || file !== "query") return undefined;
  const found = text.line(Math.min(line, text.lines));
  const offset = [...found.text].slice(0, (column || 1) - 1).join("").length;
  const token = /^(?:"(?:[^"\\]|\\.)*"|<[^\s>]*>|[?$]?[\p{L}\p{N}_]+(?::[\p{L}\p{N}_]+)?|\S|)/u.exec(found.text.slice(offset));
  return { from: found.from + offset, to: found.from + offset + (token?.[0].length ?? 0) };
}

/**
 * @param {Editor} editor
 * @param {"error" | "warning"} severity
 * @param {api.Fault[]} faults
 */
function show({ view }, severity, faults) {
  const located = faults.map((fault) => ({ fault, cause: fault.cause ?? fault.message, range: locate(view.state.doc, fault) }));
  view.dispatch(setDiagnostics(view.state, located.flatMap(({ fault, cause, range }) =>
    (range ? [{ ...range, severity, message: fault.mend ? `${cause}\n${fault.mend}` : cause }] : []))));

  part("faults").replaceChildren(...located.map(({ fault, cause, range }) => {
    const item = make("li", severity, make("strong", "", severity), " ");
    const go = () => {
      view.dispatch({ selection: { anchor: Math.min(range?.from ?? 0, view.state.doc.length) }, scrollIntoView: true });
      view.focus();
    };
    if (range) item.append(button(go, `${fault.line}:${fault.column ?? 1}`), " ");
    else if (fault.line) item.append(`${fault.file}:${fault.line}:${fault.column ?? 1} `);
    item.append(cause);
    if (fault.mend) item.append(" ", make("span", "quiet", fault.mend));
    return item;
  }));
}

/**
 * Checks the editor's question, and evaluates nothing.
 * @param {Editor} editor
 * @param {AbortSignal} signal is aborted when the question changes
 */
export async function checkQuestion(editor, signal) {
  const { question } = editor;
  try {
    const checked = question.query.trim() ? await api.check(question, signal) : undefined;
    editor.detected(checked?.language ?? "");
    show(editor, "warning", checked?.warnings ?? []);
  } catch (error) {
    if (signal.aborted) return;
    editor.detected("");
    show(editor, "error", [error instanceof api.Refusal ? error.fault : { message: error instanceof Error ? error.message : String(error) }]);
  }
}
