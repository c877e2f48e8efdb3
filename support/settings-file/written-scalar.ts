import type { Scalar } from "yaml";
import type { InputError } from "../errors.js";

/** `#4` and a lone `#` look like a part of the value. `# note` and `## note` look like comments. */
const HASH_IN_TEXT = /[ \t]*#+(?:[^#\s]|[ \t]*$)/my;
/** In free text, so does the `# 4` of `Rack # 4`. */
const NUMBER_SIGN = /[ \t]*# \d+[a-z]?[ \t]*$/imy;
const FREE_TEXT_KEY = /(?:location|contact|descr(?:iption)?|alias|password)(?:\.\d+)?$/i;

/** Where a scalar stands in its file. */
interface Context {
  readonly fileText: string;
  readonly key: string;
  errorAt(offset: number | undefined, message: string): InputError;
}

/** A value in a settings file. What it means, and whether it is ambiguous, depends on the schema. */
export class WrittenScalar {
  /** As YAML reads it. */
  readonly value: unknown;
  /** As it was typed: `007`, where the value is 7. */
  readonly text: string;

  constructor(
    private readonly node: Scalar,
    private readonly context: Context,
  ) {
    this.value = node.value;
    this.text = typeof node.value === "string" ? node.value : (node.source ?? "");
  }

  /** Throws if YAML took what may be the end of the text for a comment. */
  refuseCutText(): void {
    if (this.node.type !== "PLAIN") return;
    const isFreeText = FREE_TEXT_KEY.test(this.context.key);
    if (!this.#isFollowedBy(HASH_IN_TEXT) && !(isFreeText && this.#isFollowedBy(NUMBER_SIGN)))
      return;
    throw this.#error(
      'YAML would drop the # and all after it: quote the value, or write a comment as "# words"',
    );
  }

  /** Throws if nothing was written. For places where `null` has a meaning of its own. */
  refuseEmpty(): void {
    if (this.value !== null || this.text !== "") return;
    throw this.#error(
      'a key has no value: quote the value, or write "" for empty text, or write null',
    );
  }

  #isFollowedBy(pattern: RegExp): boolean {
    pattern.lastIndex = this.node.range![1];
    return pattern.test(this.context.fileText);
  }

  #error(message: string): InputError {
    return this.context.errorAt(this.node.range?.[0], message);
  }
}
