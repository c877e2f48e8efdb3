// Tells the code page of prose that is not UTF-8, by the shape of its words.
import { decodeWindows1252 } from "./text.js";

/** Enough to judge by. */
const SAMPLE_RUNS = 2000;

/** Reads Chinese as GBK, Russian as Windows-1251, and all else as Windows-1252. */
export function decodeProse(bytes: Buffer): string {
  const encoding = encodingOf(bytes.toString("latin1"));
  try {
    if (encoding) return new TextDecoder(encoding).decode(bytes);
  } catch {
    // This Node was built without the code pages.
  }
  return decodeWindows1252(bytes);
}

/**
 * Western words have an accent here and there among ASCII letters. Russian ones are all of the upper
 * quarter, and have a capital only at the start or throughout. Chinese comes in pairs of any such bytes.
 */
function encodingOf(text: string): "gbk" | "windows-1251" | undefined {
  const votes = { western: 0, russian: 0, chinese: 0 };
  let runs = 0;
  for (const { 0: run, index } of text.matchAll(/[\x81-\xff]+/g)) {
    if (++runs > SAMPLE_RUNS) break;
    const isInWord = /[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + run.length));
    const isPaired = /^(?:[\xa1-\xf7][\xa1-\xfe])+$/.test(run);
    if (
      /^\xa0+$|^(.)\1\1/.test(run) ||
      (run.length <= 2 && isInWord && /^[\xbf-\xff]+$|^.$/.test(run))
    )
      votes.western += run.length;
    else if (/^\xab?(?:[\xc0-\xdf\xa8]?[\xe0-\xff\xb8]+|[\xc0-\xdf\xa8]+)\xbb?$/.test(run))
      votes.russian += run.length - 1;
    else if (isPaired || run.length > 4) votes.chinese += run.length;
    else votes.western += run.length;
  }
  if (votes.western >= votes.russian + votes.chinese) return undefined;
  // A short Chinese word may look Russian, but hardly any Russian one looks Chinese.
  return 2 * votes.chinese > votes.russian ? "gbk" : "windows-1251";
}
