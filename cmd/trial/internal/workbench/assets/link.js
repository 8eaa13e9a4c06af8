// Keeps the question in the address's fragment, which a browser sends to no server.

/** @import { Question } from "./api.js" */

/**
 * @param {string} address
 * @returns {Question | undefined}
 */
export function linkedQuestion(address) {
  const fields = new URLSearchParams(new URL(address).hash.slice(1));
  const query = fields.get("query");
  return query === null ? undefined : { query, lang: fields.get("lang") ?? "", rdfs: fields.get("rdfs") === "true" };
}

/** @param {Question} question */
export function keepQuestion({ query, lang, rdfs }) {
  const fields = new URLSearchParams({ query });
  if (lang) fields.set("lang", lang);
  if (rdfs) fields.set("rdfs", "true");
  history.replaceState(null, "", `#${fields}`);
}
