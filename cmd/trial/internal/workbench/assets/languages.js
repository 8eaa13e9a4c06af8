// Names the five languages, and lists the words of each.

/** @typedef {{title: string, keywords: string[]}} Language */

const axes = "self next edge node";
const pathWords = `${axes} all rres lres eq neq not and or`;

/**
 * @param {string} title
 * @param {string} words
 * @returns {Language}
 */
const language = (title, words) => ({ title, keywords: words.split(/\s+/) });

/**
 * The keys are those of the server's `lang`.
 * @type {Map<string, Language>}
 */
export const languages = new Map([
  ["trial", language("TriAL*", "PREFIX let select join union intersect minus not U")],
  ["datalog", language("Datalog", `PREFIX not true false UNDEF count sum min max mean contains match sparql ${axes}`)],
  ["path", language("Path", `PREFIX ${pathWords}`)],
  ["nsparql", language("nSPARQL", `PREFIX SELECT AND UNION OPT MINUS DIFF NOT EXISTS FILTER bound ${pathWords}`)],
  ["sparql", language("SPARQL", `PREFIX BASE SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE GRAPH
    OPTIONAL UNION MINUS DIFF FILTER BIND VALUES UNDEF NOT IN EXISTS GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET
    COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT SEPARATOR a true false ${axes}`)],
]);

/** @param {string} name */
export const titleOf = (name) => languages.get(name)?.title ?? name;

/** The words that TriAL* or Datalog does not take for a relation. */
const reserved = /^(?:prefix|let|select|join|union|intersect|minus|not|U|true|false|nil|UNDEF|contains|match)$/i;

/**
 * Spells a relation's name so that both TriAL* and Datalog read it.
 * @param {string} name
 */
export function spellRelation(name) {
  const bare = /^\p{L}[\p{L}\p{Nd}_]*$/u.test(name) && !reserved.test(name);
  return bare ? name : `\`${name.replaceAll("`", "``")}\``;
}
