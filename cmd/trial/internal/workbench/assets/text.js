// Puts numbers and untrusted text into a form for reading.

/** @param {number | bigint} n */
export const number = (n) => n.toLocaleString("en");

/**
 * @param {number | bigint} n
 * @param {string} noun
 */
export const counted = (n, noun) => `${number(n)} ${noun}${Number(n) === 1 ? "" : "s"}`;

/** @param {number} milliseconds */
export const duration = (milliseconds) =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

/**
 * Shortens a text to at most `most` characters by dropping its middle, since IRIs differ at their ends.
 * @param {string} text
 * @param {number} most
 */
export function clip(text, most) {
  if (text.length <= most) return text;
  const head = Math.floor(most / 3);
  return `${text.slice(0, head)}…${text.slice(head + 1 - most)}`.toWellFormed();
}

/** @param {string} character */
export const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;

/**
 * Escapes the characters that show nothing, or that reorder the text around them.
 * @param {string} text
 */
export const visible = (text) => text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029\u200B\uFEFF]/gu, escaped);
