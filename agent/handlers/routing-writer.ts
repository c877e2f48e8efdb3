import { groupBy } from "../../support/group-by.js";
import type { Oid } from "../ber/oid.js";
import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { Request } from "../tree/request.js";
import type { Change, Subtree, Write, Writer } from "../tree/subtree.js";

/** Writes a subtree that is made of others: each varbind goes to the one that holds its OID. */
export class RoutingWriter implements Writer {
  constructor(private readonly subtreeOf: (oid: Oid) => Subtree | undefined) {}

  check(write: Write): void {
    const routed = this.#route(write);
    routed.subtree.writer!.check(routed);
  }

  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    const routed = writes.map((write) => this.#route(write));
    const groups = groupBy(routed, ({ subtree }) => [subtree.writer!]);
    const changes: Change[] = [];
    for (const [writer, group] of groups) {
      const prepared = await writer.prepare(group, request).catch((error: unknown) => {
        if (error instanceof SnmpError) return new Failure(error.status, group[0]!.position);
        throw error;
      });
      if (prepared instanceof Failure) return prepared;
      changes.push(...prepared);
    }
    return changes;
  }

  #route(write: Write): Write {
    const subtree = this.subtreeOf(write.oid);
    if (!subtree?.writer) throw new SnmpError("notWritable");
    return { ...write, subtree };
  }
}
