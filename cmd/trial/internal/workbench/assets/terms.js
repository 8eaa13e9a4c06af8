// Spells terms: exactly for the server, and briefly for the reader.

import { escaped, visible } from "./text.js";

/** @typedef {{type: "uri" | "literal" | "bnode", value: string, datatype?: string, "xml:lang"?: string}} Term */
/** @typedef {(Term | null)[]} Row null is an unbound cell */
/** @typedef {Record<string, string>} Prefixes */

const xsd = "http://www.w3.org/2001/XMLSchema#";

/** Every query knows these, whatever the data declares. */
export const standardPrefixes = {
  owl: "http://www.w3.org/2002/07/owl#",
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd,
};

/** The numbers that every language reads without quotes. */
const bareNumbers = new Map([
  [`${xsd}integer`, /^(0|-?[1-9]\d*)$/],
  [`${xsd}decimal`, /^-?(0|[1-9]\d*)\.\d+$/],
]);

/** @param {Term} term */
const isNumber = (term) => bareNumbers.get(term.datatype ?? "")?.test(term.value) ?? false;

/**
 * @param {string} iri
 * @param {Prefixes} prefixes
 */
function spellIRI(iri, prefixes) {
  let best = `<${iri.replace(/[\p{Cc} <>"{}|^`\\]/gu, escaped)}>`;
  for (const [name, namespace] of Object.entries(prefixes)) {
    if (!iri.startsWith(namespace)) continue;
    const local = iri.slice(namespace.length);
    if (/^\w([\w-]*\w)?$/.test(local) && name.length + 1 + local.length < best.length) best = `${name}:${local}`;
  }
  return best;
}

/**
 * Spells a term as a query does. Two terms never share a spelling.
 * @param {Term | null} term
 * @param {Prefixes} prefixes
 */
export function spell(term, prefixes = {}) {
  if (!term) return "";
  if (term.type === "uri") return spellIRI(term.value, prefixes);
  if (term.type === "bnode") return `_:${term.value}`;
  if (isNumber(term)) return term.value;
  const quoted = JSON.stringify(term.value);
  if (term["xml:lang"]) return `${quoted}@${term["xml:lang"]}`;
  return term.datatype ? `${quoted}^^${spellIRI(term.datatype, prefixes)}` : quoted;
}

/**
 * Spells a term for reading: a string has quotes only if it could be taken for something else.
 * @param {Term | null} term
 * @param {Prefixes} prefixes
 */
export function label(term, prefixes) {
  const misleading = /^$|^[\s"]|\s$|^<.*>$|^[\w.-]*:\S*$|^-?[\d.]+$|[\p{Cc}\\]/u;
  const bare = term && kindOf(term) === "string" && !misleading.test(term.value);
  return visible(bare ? term.value : spell(term, prefixes));
}

/** @param {Term | null} term */
export function kindOf(term) {
  if (!term) return "unbound";
  if (term.type !== "literal") return term.type;
  if (isNumber(term)) return "number";
  return term.datatype || term["xml:lang"] ? "literal" : "string";
}

/**
 * Returns the prefixes that a query declares.
 * @param {string} query
 * @returns {Prefixes}
 */
export function declaredPrefixes(query) {
  const declarations = query.replace(/^\s*#.*/gm, "").matchAll(/\bprefix\s+([\p{L}\p{N}_.-]*):\s*<([^\s>]*)>/giu);
  return Object.fromEntries([...declarations].map(([, name, iri]) => [name, iri]));
}
