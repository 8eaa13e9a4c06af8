// Colours the five languages by their tokens. It parses nothing: the server finds the faults.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { classHighlighter, highlightCode } from "@lezer/highlight";
import { make } from "./dom.js";
import { languages } from "./languages.js";

/** @import { StringStream } from "@codemirror/language" */

/**
 * @typedef {object} State
 * @property {string} closer what ends the comment or string that runs on from an earlier line
 * @property {boolean} inClause whether a Datalog clause is open, in which % is the remainder
 */

/** @typedef {[RegExp, string]} Token a pattern, and the name of its colour */

/** @type {Token[]} */
const common = [
  [/^"(?:[^"\\]|\\.)*"?(?:@[a-z]+(?:-[a-z0-9]+)*)?/i, "string"],
  [/^<[^\s<>"{}|^`]*>/, "url"],
  [/^`[^`]*`?/, "typeName"],
  [/^[?$][\p{L}\p{N}_]+/u, "variableName"],
  [/^(?:::|:-|\?-)/, "operator"],
  [/^@(?:prefix|base)\b/, "keyword"],
  [/^(?:[\p{L}_][\p{L}\p{N}_-]*)?:(?![:-])(?:[\p{L}\p{N}_]+(?:[.-]+[\p{L}\p{N}_]+)*)?/u, "url"],
  [/^\d+(?:\.\d+)?(?:e[+-]?\d+)?(?![\p{L}_])/iu, "number"],
];

/**
 * These are tried before the common ones.
 * @type {Record<string, Token[] | undefined>}
 */
const own = {
  trial: [[/^[123]['′]/, "number"], [/^[σ⋈∩∪−¬]/, "keyword"]],
  datalog: [[/^\.(?:decl|type|input|output|printsize|keep)\b/, "keyword"], [/^:(?=[\s{])/, "operator"]],
  sparql: [[/^'(?:[^'\\]|\\.)*'?/, "string"]],
};

/**
 * Reads to the end of a block comment or a long string, or else of the line.
 * @param {StringStream} stream
 * @param {State} state
 */
function readBlock(stream, state) {
  const colour = state.closer === "*/" ? "comment" : "string";
  if (stream.skipTo(state.closer)) {
    stream.match(state.closer);
    state.closer = "";
  } else {
    stream.skipToEnd();
  }
  return colour;
}

/** @param {string} name */
function define(name) {
  const keywords = new Set(languages.get(name)?.keywords.map((word) => (word === "U" ? word : word.toLowerCase())));
  const tokens = [...(own[name] ?? []), ...common];
  const datalog = name === "datalog";

  /**
   * @param {StringStream} stream
   * @param {State} state
   */
  function token(stream, state) {
    if (state.closer) return readBlock(stream, state);
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/) || (datalog && stream.match(state.inClause ? /^\/\/.*/ : /^(?:\/\/|%).*/))) return "comment";
    if (stream.match(/^(?:"""|''')/) || (datalog && stream.match("/*"))) {
      state.closer = stream.current() === "/*" ? "*/" : stream.current();
      return readBlock(stream, state);
    }
    state.inClause = stream.peek() !== ".";
    for (const [pattern, colour] of tokens) {
      if (stream.match(pattern)) return colour;
    }
    if (stream.match(/^[\p{L}\p{N}_]+/u)) {
      const word = stream.current();
      if (datalog && stream.peek() === "(") return "typeName";
      if (keywords.has(word) || keywords.has(word.toLowerCase())) return "keyword";
      if (stream.peek() === "(" || name === "trial") return "typeName";
      return datalog ? "variableName" : "string";
    }
    return /[()[\]{},;.]/.test(stream.next() ?? "") ? "punctuation" : "operator";
  }

  return StreamLanguage.define({
    name,
    token,
    startState: () => ({ closer: "", inClause: false }),
    languageData: { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } },
  });
}

const grammars = new Map([...languages.keys()].map((name) => [name, define(name)]));

/**
 * Returns the editor's extension for a language.
 * @param {string} name
 */
export const highlighting = (name) => [grammars.get(name) ?? [], syntaxHighlighting(classHighlighter)];

/** A longer text is shown in one colour, since an element for each token would stall the page. */
const mostColoured = 50_000;

/**
 * Returns a query as a block of coloured text.
 * @param {string} text
 * @param {string} name its language
 */
export function coloured(text, name) {
  const grammar = grammars.get(name);
  if (!grammar || text.length > mostColoured) return make("pre", "", text);
  const block = make("pre", "");
  highlightCode(
    text,
    grammar.parser.parse(text),
    classHighlighter,
    (piece, classes) => block.append(classes ? make("span", classes, piece) : piece),
    () => block.append("\n"),
  );
  return block;
}
