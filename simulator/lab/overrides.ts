// A group's overrides as a flat list, in the order in which they apply.
import type { ContextValue, GivenValue, Override, TypedValue } from "../base/public.js";

export interface OverrideEntry {
  readonly name: string;
  readonly given: GivenValue;
  /** Undefined for every context. */
  readonly context?: string;
}

const hasContext = (given: unknown): given is ContextValue =>
  typeof given === "object" && given !== null && "context" in given;

/** Those for one context come last, so that they win over those for every context. */
export function listOverrides(
  overrides: readonly (readonly [name: string, override: Override | undefined])[],
): OverrideEntry[] {
  const general: OverrideEntry[] = [];
  const specific: OverrideEntry[] = [];
  for (const [name, override] of overrides) {
    if (override === undefined) continue;
    const values = [override].flat().filter(hasContext);
    if (values.length === 0) general.push({ name, given: override as GivenValue });
    for (const { context, ...value } of values) {
      const isTyped = value.type !== undefined || value.hex !== undefined;
      specific.push({
        name,
        context,
        given: isTyped ? (value as TypedValue) : (value.value ?? null),
      });
    }
  }
  return [...general, ...specific];
}
