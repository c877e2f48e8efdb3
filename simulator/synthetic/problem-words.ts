// What an object's name says about health. Names are given as `wordsOf` spells them.

/** Something that a healthy device does not have. */
const PROBLEM =
  /\b(?:alarms?|alerts?|err(?:s|d|or\w*|\d+)?|fault\w*|fail\w*|bads?|critical|warnings?|degraded|discard\w*|drop\w*|lost|loss|crc|collisions?|violations?|mismatch\w*|over ?load\w*|overflows?|overheat\w*|leak\w*|smoke|exceeded|on battery|replace\w*)\b/;
/** These are problems only when they are counted. */
const COUNTED_PROBLEM =
  /\b(?:unknown|invalid|wrong|unsupported|timeouts?|too (?:big|long)s?|(?:over|under)(?:size|run)s?|jabbers?|abort\w*|reject\w*|denied|absent|short)\b/;
/** How a problem is detected or reported, and not the problem itself. */
const ABOUT_PROBLEMS =
  /\b(?:thresh\w*|thr|limit|max|maximum|min|minimum|enabled?|supported|capab\w*|interval|period|delay|timeout|mask|index|id|type|size)\b/;
const STATUS = /\b(?:status|state|health|condition|results?)\b/;

/** The first words of a name are those of its module and table, and say little of the object. */
const endOf = (words: string): string => words.split(" ").slice(1).slice(-3).join(" ");

/** Whether the object shows or counts a problem, so that false or 0 is its healthy value. */
export function showsProblem(words: string): boolean {
  const end = endOf(words);
  return PROBLEM.test(end) && !ABOUT_PROBLEMS.test(end);
}

/** Whether a counter counts errors. */
export const countsErrors = (words: string): boolean =>
  PROBLEM.test(words) || COUNTED_PROBLEM.test(words);

export const isStatus = (words: string): boolean => STATUS.test(endOf(words));
