// Joins the parts of the page. Only Run, its key, or a click in the sidebar evaluates the editor's query.

import * as api from "./api.js";
import { make, part } from "./dom.js";
import { Editor } from "./editor.js";
import { checkQuestion } from "./faults.js";
import { keepQuestion, linkedQuestion } from "./link.js";
import { Output } from "./output.js";
import { Sidebar } from "./sidebar.js";

/** How many milliseconds the typing must pause before the query is checked. */
const pause = 250;

let checking = new AbortController();

const editor = new Editor(changed);
const output = new Output(editor);
const sidebar = new Sidebar(({ query, rdfs = false }) => {
  editor.question = { query, lang: "", rdfs };
  run();
});

function changed() {
  checking.abort();
  checking = new AbortController();
  const { signal } = checking;
  setTimeout(async () => {
    if (signal.aborted) return;
    keepQuestion(editor.question);
    await checkQuestion(editor, signal);
    if (!signal.aborted) output.follow();
  }, pause);
}

async function describeDatabase() {
  try {
    editor.info = await api.info();
    await sidebar.show(editor.info);
  } catch (error) {
    if (!editor.info) part("relations").replaceChildren(make("li", "quiet", String(error)));
  }
}

async function run() {
  await output.run();
  // Another client may have written since the lists were made.
  await describeDatabase();
}

/** @param {string} address */
function followLink(address) {
  const question = linkedQuestion(address);
  if (question) editor.question = question;
}

part("run").addEventListener("click", run);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
});
addEventListener("hashchange", ({ newURL }) => followLink(newURL));

followLink(location.href);
editor.view.focus();
describeDatabase();
