import { groupBy } from "../../support/group-by.js";
import type { Oid } from "../ber/oid.js";
import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { Request } from "../tree/request.js";
import type { Change, Subtree, Write, Writer } from "../tree/subtree.js";

/** The writer of a subtree that is made of others. It hands each binding to the one that holds it. */
export class RoutingWriter implements Writer {
  constructor(private readonly holderOf: (oid: Oid) => Subtree | undefined) {}

  check(write: Write): void {
    const aimed = this.#aim(write);
    aimed.subtree.writer!.check(aimed);
  }

  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    const aimed = writes.map((write) => this.#aim(write));
    const groups = groupBy(aimed, ({ subtree }) => [subtree.writer!]);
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

  #aim(write: Write): Write {
    const subtree = this.holderOf(write.oid);
    if (!subtree?.writer) throw new SnmpError("notWritable");
    return { ...write, subtree };
  }
}
