// Collects what each agent shows to each community, and to each user in each context.
import { Tag } from "../../agent/ber/tag.js";
import { InputError } from "../../support/errors.js";
import type { Access, Response } from "./responses.js";
import { ValueTable } from "./value-table.js";

const MAX_VIEWS = 100_000;
const MAX_VALUES = 5_000_000;
const MAX_VALUE_BYTES = 256 * 1024 * 1024;

export interface View {
  readonly access: Access;
  readonly values: ValueTable;
}

export class Views {
  /** By the agent's endpoint, and then by access. */
  readonly byAgent = new Map<string, Map<string, View>>();
  #views = 0;
  #values = 0;
  #bytes = 0;

  /** Throws an InputError past a limit. What was added so far stays. */
  add({ agent, access, bytes, varbinds }: Response): void {
    const { values } = this.#viewOf(agent, access);
    const { size, byteLength } = values;
    for (let at = 0; at < varbinds.length; at += 3) {
      const valueStart = varbinds[at + 1]!;
      const tag = bytes[valueStart]!;
      if (tag >= Tag.NoSuchObject && tag <= Tag.EndOfMibView) continue;
      values.set(bytes, varbinds[at]!, valueStart, varbinds[at + 2]!);
    }
    this.#values += values.size - size;
    this.#bytes += values.byteLength - byteLength;
    if (this.#values > MAX_VALUES) throw tooMany(MAX_VALUES, "different values");
    if (this.#bytes > MAX_VALUE_BYTES) throw tooMany(MAX_VALUE_BYTES, "bytes of different values");
  }

  #viewOf(agent: string, access: Access): View {
    const key =
      "community" in access
        ? `c${access.community}`
        : `u${access.user}\u0100${access.contextEngineId}\u0100${access.context}`;
    const views = this.byAgent.get(agent) ?? new Map<string, View>();
    let view = views.get(key);
    if (!view) {
      if (++this.#views > MAX_VIEWS) throw tooMany(MAX_VIEWS, "agents, communities and contexts");
      this.byAgent.set(agent, views.set(key, (view = { access, values: new ValueTable() })));
    }
    return view;
  }
}

const tooMany = (limit: number, things: string): InputError =>
  new InputError(`it has more than ${limit} ${things}; split it by address with tcpdump`);
