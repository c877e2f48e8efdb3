// Imports, dates and revisions.
import { fullDate, isValidDate } from "../model/dates.js";
import { type Findings, type Position, quoted } from "../model/diagnostics.js";
import type { MibModule } from "../model/model.js";

export function checkHeader(module: MibModule, findings: Findings): void {
  // What could not be placed was not read further, so its imports only seem unused.
  for (const entry of module.unplaced.length === 0 ? module.imports : []) {
    if (!entry.used)
      findings.add("import-unused", entry, `${entry.name} is imported but never used`);
  }
  const { identity, lastUpdated, revisions } = module;
  if (!identity || lastUpdated === undefined) return;
  const dates = [{ ...identity, date: lastUpdated }, ...revisions];
  const areValid = dates.map((each) => checkDate(each.date, each, findings));
  if (areValid.includes(false)) return;

  const latest = fullDate(lastUpdated);
  for (const [place, revision] of revisions.entries()) {
    const date = fullDate(revision.date);
    if (date > latest)
      findings.add(
        "revision-after-update",
        revision,
        `this revision is later than LAST-UPDATED, ${lastUpdated}`,
      );
    if (place > 0 && date >= fullDate(revisions[place - 1]!.date)) {
      findings.add(
        "revision-not-descending",
        revision,
        "revisions go from the newest to the oldest",
      );
    }
  }
  if (!revisions.some(({ date }) => fullDate(date) === latest)) {
    findings.add(
      "revision-missing",
      identity,
      `the last update has no revision; add REVISION "${lastUpdated}" with a DESCRIPTION`,
    );
  }
}

function checkDate(date: string, at: Position, findings: Findings): boolean {
  const isValid = isValidDate(date);
  if (!isValid)
    findings.add("date-value", at, `${quoted(date)} is not a date; write YYYYMMDDHHMMZ`);
  else if (fullDate(date) !== date && date < "90") {
    findings.add(
      "date-year-2digits",
      at,
      `"${date}" means the year ${fullDate(date).slice(0, 4)}; write all four digits`,
    );
  }
  return isValid;
}
