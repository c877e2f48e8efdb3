// What a word processor or a PDF makes of hyphens and apostrophes.

const HYPHEN =
  /[\u2010\u2011\u2212\uFE63\uFF0D]|(?<![\d.]|\d )\u2013(?=\d)|(?<=[A-Za-z])[\u2012\u2013](?=[A-Za-z])|(?<=\.\.)\u2013/g;
const APOSTROPHE = /[\u2018\u2019\u201A\u201B\u2032\u00B4\uFF07]/g;
const ANY = /[\u00AD\u00B4\u2010-\u201B\u2032\u2212\uFE63\uFF07\uFF0D]/;

/** The text with ASCII in their place. It is as long as before, so that all offsets stay. */
export function untypeset(text: string): string {
  // Counting bytes tells plain ASCII several times faster than a search does.
  if (Buffer.byteLength(text) === text.length || !ANY.test(text)) return text;
  // Some PDFs give every hyphen as a soft one. Elsewhere a soft hyphen is nothing.
  const hard = /OBJECT\u00ADTYPE|\u00AD(?:SMI|MIB)\b/.test(text)
    ? text.replaceAll("\u00AD", "-")
    : text;
  return hard.replace(HYPHEN, "-").replace(APOSTROPHE, "'");
}
