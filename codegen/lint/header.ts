// Imports, dates and revisions.
import { fullDate, isValidDate } from "../model/dates.js";
import { type DiagnosticList, type Position, quoted } from "../model/diagnostics.js";
import type { MibModule } from "../model/model.js";

export function checkHeader(module: MibModule, diagnostics: DiagnosticList): void {
  // A definition without an OID is not resolved further, so its imports would seem unused.
  for (const entry of module.unplaced.length === 0 ? module.imports : []) {
    if (!entry.used)
      diagnostics.add("import-unused", entry, `${entry.name} is imported but never used`);
  }
  const { identity, lastUpdated, revisions } = module;
  if (!identity || lastUpdated === undefined) return;
  const dates = [{ ...identity, date: lastUpdated }, ...revisions];
  const areValid = dates.map((each) => checkDate(each.date, each, diagnostics));
  if (areValid.includes(false)) return;

  const latest = fullDate(lastUpdated);
  for (const [place, revision] of revisions.entries()) {
    const date = fullDate(revision.date);
    if (date > latest)
      diagnostics.add(
        "revision-after-update",
        revision,
        `this revision is later than LAST-UPDATED, ${lastUpdated}`,
      );
    if (place > 0 && date >= fullDate(revisions[place - 1]!.date)) {
      diagnostics.add(
        "revision-not-descending",
        revision,
        "revisions go from the newest to the oldest",
      );
    }
  }
  if (!revisions.some(({ date }) => fullDate(date) === latest)) {
    diagnostics.add(
      "revision-missing",
      identity,
      `the last update has no revision; add REVISION "${lastUpdated}" with a DESCRIPTION`,
    );
  }
}

function checkDate(date: string, at: Position, diagnostics: DiagnosticList): boolean {
  const isValid = isValidDate(date);
  if (!isValid)
    diagnostics.add("date-value", at, `${quoted(date)} is not a date; write YYYYMMDDHHMMZ`);
  else if (fullDate(date) !== date && date < "90") {
    diagnostics.add(
      "date-year-2digits",
      at,
      `"${date}" means the year ${fullDate(date).slice(0, 4)}; write all four digits`,
    );
  }
  return isValid;
}
