// Shows a query's rules and plan, and after a run where its time went.

import * as api from "./api.js";
import { make, part } from "./dom.js";
import { coloured } from "./highlight.js";
import { titleOf } from "./languages.js";
import { Task } from "./task.js";

const area = part("plan-text");
const task = new Task((message, cancelled) => area.replaceChildren(cancelled ? make("p", "empty", message) : make("pre", "failure", message)));

/** @param {string} line */
function planLine(line) {
  const look = /^(?:Stratum|Answer)/.test(line) ? "stratum" : /^\s*=>/.test(line) ? "figures" : /^ {4}/.test(line) ? "quiet" : "";
  return make("span", look, `${line}\n`);
}

/** @param {api.Explanation} explanation */
function sections({ language, fragment, bound, notes, rules, rewritten, plan }) {
  /** @param {string} program */
  const bare = (program) => program.replace(/^\/\/.*\n/gm, "");
  return [
    make("p", "", make("strong", "", titleOf(language)), fragment ? `, in the fragment ${fragment}. ` : " ", make("span", "quiet", bound ?? "")),
    ...(notes ?? []).map((note) => make("p", "quiet", note)),
    make("h3", "", "Rules"), coloured(rules, "datalog"),
    ...(bare(rules) === bare(rewritten) ? [] : [make("h3", "", "Rewritten"), coloured(rewritten, "datalog")]),
    make("h3", "", "Plan"), make("pre", "", ...plan.trimEnd().split("\n").map(planLine)),
  ];
}

/**
 * @param {api.Question} question
 * @param {boolean} analyze
 */
export function showPlan(question, analyze) {
  if (analyze) area.replaceChildren(make("p", "empty", "Running…"));
  task.start(async (signal) => {
    if (!question.query.trim()) {
      area.replaceChildren(make("p", "empty", "Write a query to see its plan."));
      return;
    }
    try {
      area.replaceChildren(...sections(await api.explain(question, analyze, signal)));
      if (analyze && area.lastElementChild instanceof HTMLElement) area.scrollTop = area.lastElementChild.offsetTop - 32;
    } catch (error) {
      if (!(error instanceof api.Refusal && error.explanation)) throw error;
      area.replaceChildren(make("pre", "failure", error.message), ...sections(error.explanation));
    }
  });
}
