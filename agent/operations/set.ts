import type { Engine } from "../engine/engine.js";
import type { Varbind } from "../message/pdu.js";
import { Failure } from "../message/response.js";
import type { Scope } from "./scope.js";
import { Transaction } from "./transaction.js";

type Perform = () => Promise<Failure | undefined>;

/**
 * Performs a SET in its turn. `once` may answer a retransmission instead of performing it. Throws an
 * Overload if too many SETs are waiting.
 */
export function performSet(
  engine: Engine,
  scope: Scope,
  varbinds: readonly Varbind[],
  once = (perform: Perform) => perform(),
): Promise<Failure | undefined> {
  const { tree } = scope;
  if (varbinds.some(({ oid }) => tree.overlay?.over(tree.find(oid), oid)))
    return once(() => tree.overlay!.write(tree, scope, varbinds));
  const perform: Perform = async () => {
    const transaction = new Transaction(scope, engine.store);
    try {
      return (await transaction.test(varbinds)) ?? (await transaction.commit());
    } finally {
      transaction.finish();
    }
  };
  const refuse: Perform = () => Promise.resolve(new Failure("resourceUnavailable", 1));
  return engine.sets.run(
    () => once(perform),
    () => once(refuse),
  );
}
