// Offers the database's relations and prefixes, and the language's words.

import { languages, spellRelation } from "./languages.js";
import { declaredPrefixes } from "./terms.js";
import { counted } from "./text.js";

/** @import { CompletionContext, CompletionResult } from "@codemirror/autocomplete" */
/** @import { Info } from "./api.js" */

/**
 * @param {CompletionContext} context
 * @param {string} language
 * @param {Info | undefined} info
 * @returns {CompletionResult | null}
 */
export function complete(context, language, info) {
  const word = context.matchBefore(/[\p{L}\p{N}_]*/u);
  if (!word) return null;
  const before = context.state.sliceDoc(context.state.doc.lineAt(word.from).from, word.from);
  const inVariableOrIRI = /(?:[?$]|[^:]:|<\S*)$/.test(before);
  const inStringOrComment = /["#]/.test(before.replace(/"(?:[^"\\]|\\.)*"|<\S*>/g, ""));
  if (!context.explicit && (word.text.length < 2 || inVariableOrIRI || inStringOrComment)) return null;

  const relations = (info?.relations ?? []).map(({ name, columns }) => ({
    label: name, apply: spellRelation(name), detail: counted(columns, "column"), boost: 2,
  }));
  const prefixes = Object.entries({ ...info?.prefixes, ...declaredPrefixes(context.state.doc.toString()) })
    .map(([name, iri]) => ({ label: `${name}:`, detail: iri, boost: 1 }));
  const keywords = (languages.get(language)?.keywords ?? []).map((label) => ({ label }));
  return { from: word.from, options: [...relations, ...prefixes, ...keywords], validFor: /^[\p{L}\p{N}_]*$/u };
}
