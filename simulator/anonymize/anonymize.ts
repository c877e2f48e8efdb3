// Makes a copy of a recording that is fit to share.
import { compareOids, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Definition } from "../../codegen/render/definitions.js";
import type { Translator } from "../../codegen/render/translator.js";
import type { Recording } from "../recording/recording.js";
import { type IndexField, indexFieldsOf } from "../replacement/index-fields.js";
import type { Octets } from "../replacement/octets.js";
import { IndexInference } from "./index-inference.js";
import { classOf } from "./object-classes.js";
import { Replacer } from "./replacer.js";
import { Substitutes } from "./substitutes.js";
import { Survey, type Surveyed } from "./survey.js";

/** This many take about a gigabyte, which fits Node's default heap. */
export const MAX_VARIABLES = 2_000_000;
export const MAX_BYTES = 128 * 1024 * 1024;

export interface Anonymized {
  /** In OID order. A row is missing if its index has the same substitute as another. */
  readonly variables: readonly Varbind[];
  /** Each text that stays in whole or in part, with the first OID that has it. */
  readonly keptText: ReadonlyMap<Octets, Oid>;
  /** How many lines had a variation. Only their values remain, as settings may hold secrets. */
  readonly variations: number;
}

/** The substitutes are random, and nothing that leads back from them is kept. */
export function anonymize(
  recording: Recording,
  translator: Translator,
  onProgress?: (count: number) => void,
): Anonymized {
  const objectAt = objectFinder(translator);
  const variables: Surveyed[] = [];
  let variations = recording.multiplexes.length;
  for (let found = recording.after([]); found; found = recording.after(found.oid)) {
    const { oid, value, variation } = found;
    const object = objectAt(oid);
    const fields = object && indexFieldsOf(oid, object);
    const needsClass =
      value.data instanceof Uint8Array || fields?.length !== 0 || object?.kind === "scalar";
    variables.push({
      oid,
      value,
      object,
      fields,
      objectClass: needsClass ? classOf(oid, object) : undefined,
    });
    if (variation) variations++;
  }

  const substitutes = new Substitutes();
  const survey = new Survey(substitutes.ips);
  const inference = new IndexInference(survey);
  const withoutMib = variables.filter(({ fields }) => !fields);
  survey.readValues(variables);
  survey.readIndexes(variables);
  survey.acceptLikelyAddresses();
  inference.infer(withoutMib);
  survey.readIndexes(withoutMib);
  substitutes.ips.chooseKey(survey.ips);

  const fieldsOfPointer = (oid: Oid): IndexField[] => {
    const object = objectAt(oid);
    return flattened(oid, (object && indexFieldsOf(oid, object)) ?? inference.fieldsOfPointer(oid));
  };
  /** Replaces each field that is an OID with the fields within it. */
  const flattened = (oid: Oid, fields: readonly IndexField[]): IndexField[] =>
    fields.flatMap((field) => {
      if (field.kind !== "oid") return field;
      return fieldsOfPointer(oid.slice(field.start, field.end)).map(({ kind, start, end }) => ({
        kind,
        start: field.start + start,
        end: field.start + end,
      }));
    });
  const replacer = new Replacer(survey, substitutes, fieldsOfPointer);
  const replaced = variables.map((variable, count) => {
    onProgress?.(count);
    return replacer.replace({
      ...variable,
      fields: flattened(variable.oid, variable.fields ?? []),
    });
  });
  replaced.sort((a, b) => compareOids(a.oid, b.oid));
  // Two spellings of one address, such as 010.0.0.1 and 10.0.0.1, have one substitute.
  const distinct = replaced.filter(
    ({ oid }, at) => at === 0 || compareOids(replaced[at - 1]!.oid, oid) !== 0,
  );
  return { variables: distinct, keptText: replacer.keptText, variations };
}

/** Finds the scalar or column of an OID. It remembers the last, as a column's cells come in a row. */
function objectFinder(translator: Translator): (oid: Oid) => Definition | undefined {
  let last: Definition | undefined;
  return (oid) => {
    if (last && startsWith(oid, last.oid)) return last;
    const found = translator.definitionAt(oid);
    return (last = found?.kind === "scalar" || found?.kind === "column" ? found : undefined);
  };
}
