// Makes example queries that have answers in the loaded data, from a few sample rows.

import * as api from "./api.js";
import { spellRelation } from "./languages.js";
import { spell } from "./terms.js";

/** @import { Prefixes, Row } from "./terms.js" */

/** @typedef {{title: string, language: string, query: string, rdfs?: boolean}} Example */

const sampleRows = 200;
const mostTables = 2;
/** The closure of a larger relation may be huge, so its example starts from one term. */
const mostClosed = 2000;

/**
 * @param {string} title
 * @param {string} language
 * @param {...string} lines
 * @returns {Example}
 */
const example = (title, language, ...lines) => ({ title, language, query: lines.join("\n") });

/**
 * @param {number} columns
 * @param {(column: number) => string} argument
 */
const argumentList = (columns, argument) => Array.from({ length: columns }, (_, i) => argument(i)).join(", ");

/**
 * Returns the query for all of a relation's rows.
 * @param {api.Relation} relation
 */
export function rowsOf({ name, columns }) {
  const variables = argumentList(columns, (i) => (name === "E" && columns === 3 ? "spo"[i] : `c${i + 1}`));
  return example(`Rows of ${name}`, "datalog", `?- ${spellRelation(name)}(${variables}).`);
}

/**
 * @param {Example} asked
 * @param {number} most
 */
const answerTo = ({ query, language }, most) => api.query({ query, lang: language, rdfs: false }, most, AbortSignal.timeout(20_000));

/**
 * Picks the sample row that starts the longest chain, and spells its first two terms.
 * A blank node cannot be written in a query, so it starts none.
 * @param {Row[]} rows
 * @param {number} target the column that a row leads to
 * @param {Prefixes} prefixes
 */
function startOf(rows, target, prefixes) {
  const leaving = Map.groupBy(rows, (row) => spell(row[0]));
  /** @param {Row} row */
  function reach(row) {
    const reached = new Set([spell(row[target])]);
    for (const term of reached) leaving.get(term)?.forEach((next) => reached.add(spell(next[target])));
    return reached.size;
  }
  const writable = rows.filter((row) => row.slice(0, 2).every((term) => term && term.type !== "bnode" && term.value.length < 200));
  const best = writable.map((row) => ({ row, size: reach(row) })).sort((a, b) => b.size - a.size).at(0);
  return best && { term: spell(best.row[0], prefixes), label: spell(best.row[1], prefixes) };
}

/**
 * Returns a name that no stored relation has, since a rule for that would add to its rows.
 * @param {string} name
 * @param {api.Info} info
 * @returns {string}
 */
const unused = (name, info) => (info.relations.some((relation) => relation.name === name) ? unused(`${name}_`, info) : name);

/**
 * @param {string} title
 * @param {(from: string, to: string) => string} edge spells an atom
 * @param {string} start
 * @param {api.Info} info
 */
function distances(title, edge, start, info) {
  const steps = unused("steps", info);
  return example(title, "datalog",
    `${steps}(y, min(1)) :- ${edge(start, "y")}.`, `${steps}(z, min(n + 1)) :- ${steps}(y, n), ${edge("y", "z")}.`, `?- ${steps}(term, distance).`);
}

/**
 * @param {api.Relation} relation of three columns
 * @param {string | undefined} start
 * @param {api.Info} info
 */
function algebraExamples({ name, rows }, start, info) {
  const legs = unused("legs", info);
  const whole = `(${legs} join[1,2,3'; 3=1', 2=2'])*`;
  // Beside a position, a bare 1, 2 or 3 is a position too.
  const constant = start?.replace(/^[123]$/, '"$&"^^xsd:integer');
  if (rows > mostClosed && !start) return [];
  return [example(`Same-label chains in ${name}`, "trial",
    "# Lift each label to whatever it leads to, then join legs that share a label.",
    `let ${legs} = (${spellRelation(name)} join[1,3',3; 2=1'])*;`,
    rows > mostClosed ? `select[1=${constant}](${whole})` : whole)];
}

/**
 * @param {api.Relation} graph
 * @param {api.Info} info
 */
async function graphExamples(graph, info) {
  const start = startOf((await answerTo(rowsOf(graph), sampleRows)).rows, 2, info.prefixes);
  const examples = [
    ...algebraExamples(graph, start?.term, info),
    example("Predicates, by use", "sparql", "SELECT ?predicate (COUNT(*) AS ?triples)", "WHERE { ?s ?predicate ?o }", "GROUP BY ?predicate", "ORDER BY DESC(?triples)"),
  ];
  if (start) {
    const { term, label } = start;
    examples.push(
      distances("Fewest steps", (from, to) => `E(${from}, _, ${to})`, term, info),
      example("One label, then any", "path", `self::${term}/next::${label}/next*`),
      example("Optional second step", "nsparql", `(${term}, next, ?near) OPT (?near, ?by, ?far)`),
    );
  }
  if ((await answerTo(example("", "sparql", "ASK { ?x rdf:type ?class }"), 1)).boolean) {
    const classes = example("Classes, with RDFS", "sparql", "SELECT ?class (COUNT(*) AS ?members)", "WHERE { ?x rdf:type ?class }", "GROUP BY ?class", "ORDER BY DESC(?members)");
    examples.push({ ...classes, rdfs: true });
  }
  return examples;
}

/**
 * @param {api.Relation} table
 * @param {api.Info} info
 */
async function tableExamples(table, info) {
  const { name, columns } = table;
  if (columns < 2) return [rowsOf(table)];
  const { rows } = await answerTo(rowsOf(table), sampleRows);
  // A row leads to the column that has most terms in common with the first.
  const sources = new Set(rows.map((row) => spell(row[0])));
  const shared = Array.from({ length: columns }, (_, i) => (i === 0 ? -1 : rows.filter((row) => sources.has(spell(row[i]))).length));
  const target = shared.indexOf(Math.max(...shared));
  /**
   * @param {string} from
   * @param {string} to
   */
  const edge = (from, to) => `${spellRelation(name)}(${argumentList(columns, (i) => (i === 0 ? from : i === target ? to : "_"))})`;
  const start = startOf(rows, target, info.prefixes)?.term;
  const examples = [example(`Degrees in ${name}`, "datalog", `?- ${edge("term", "_")}, rows = count : { ${edge("term", "_")} }.`)];
  if (start) {
    const reach = unused("reach", info);
    examples.unshift(
      example(`Reach in ${name}`, "datalog",
        `${reach}(x, y) :- ${edge("x", "y")}, x = ${start}.`, `${reach}(x, z) :- ${reach}(x, y), ${edge("y", "z")}.`, `?- ${reach}(from, to).`),
      distances(`Fewest steps in ${name}`, edge, start, info),
    );
  }
  return columns === 3 ? [...examples, ...algebraExamples(table, start, info)] : examples;
}

const namedGraphs = example("Named graphs, by size", "sparql",
  "SELECT ?graph (COUNT(?s) AS ?triples)", "WHERE { GRAPH ?graph { OPTIONAL { ?s ?p ?o } } }", "GROUP BY ?graph");

/** These bring their own data. */
const selfContained = [
  example("Trips along three roads", "datalog",
    'road("Ayr", "Bath"). road("Bath", "Cork"). road("Cork", "Derry").', "trip(a, b) :- road(a, b).", "trip(a, c) :- trip(a, b), road(b, c)."),
  example("Fibonacci numbers", "datalog", "fib(1, 1, 1).", "fib(n + 1, b, a + b) :- fib(n, a, b), n < 30.", "?- fib(n, value, _)."),
  example("Squares", "sparql", "SELECT ?n (?n * ?n AS ?square)", "WHERE { VALUES ?n { 1 2 3 4 5 } }"),
];

/** @param {api.Info} info */
export async function makeExamples(info) {
  const filled = info.relations.filter(({ rows }) => rows > 0).sort((a, b) => b.rows - a.rows);
  const graph = filled.find(({ name, columns }) => name === "E" && columns === 3);
  const examples = graph ? await graphExamples(graph, info) : [];
  if (info.graphs.length) examples.push(namedGraphs);
  for (const table of filled.filter((relation) => relation !== graph).slice(0, graph ? 1 : mostTables)) {
    examples.push(...await tableExamples(table, info));
  }
  return examples.length ? examples : selfContained;
}
