// Which values move by themselves, so that two recordings of one device always differ in them.
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { lineage } from "../../codegen/model/base-types.js";
import type { Definition } from "../../codegen/render/definitions.js";

const MOVING_TAGS: readonly number[] = [Tag.Counter32, Tag.Counter64, Tag.TimeTicks];
const MOVING_TYPE = /^(?:DateAndTime|TimeStamp|ZeroBasedCounter(?:32|64))$/;
/** Clocks in plain numbers. Other names that end in Time are mostly settings, such as a hold time. */
const CLOCK_NAME =
  /(?:Up[Tt]ime|(?:Engine|Established|Elapsed|Current|System|Local)Time|TimeElapsed|(?<!Max)Age|PerfCPU)$/;

export function isCounterOrTime({ tag }: Value, object: Definition | undefined): boolean {
  if (MOVING_TAGS.includes(tag)) return true;
  if (!object) return false;
  const types = [...lineage(object.type)];
  return CLOCK_NAME.test(object.name) || types.some(({ name = "" }) => MOVING_TYPE.test(name));
}
