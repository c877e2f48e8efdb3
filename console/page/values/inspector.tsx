// What the MIB says of the picked value, and its chart if it is a number.
import type { VNode } from "preact";
import type { ApiTree, ApiValue } from "../../base/schemas.js";
import { replaceQuery } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { type Fields, Form } from "../parts/controls.js";
import { Icon } from "../parts/icon.js";
import { Await } from "../parts/states.js";
import { begin } from "../parts/actions.js";
import { isNumber, isNumeric } from "./cell.js";
import { Chart, SAMPLE_EVERY } from "./chart.js";
import { pathOf, type Scope } from "./scope.js";

export function Inspector({
  scope,
  oid,
  canClose,
}: {
  scope: Scope;
  oid: string;
  canClose: boolean;
}): VNode {
  const { context } = scope;
  const loaded = useData<ApiValue>(
    pathOf(scope, `values/${encodeURIComponent(oid)}`),
    { context },
    SAMPLE_EVERY,
  );
  const { node } = useData<ApiTree>(pathOf(scope, "tree"), { context, oid }).data ?? {};
  return (
    <section class="inspector" aria-label="The picked value">
      <Await loaded={loaded}>
        {(value) => (
          <>
            <div class="about">
              <h2>{value.name}</h2>
              <p class="reading">
                {value.text}
                {value.units && <span class="units">{value.units}</span>}
              </p>
              <p class="badges">
                <span class="mono dim">{value.oid}</span>
                {[node?.syntax ?? value.type, node?.access, node?.module].map(
                  (fact) =>
                    fact && (
                      <span key={fact} class="badge">
                        {fact}
                      </span>
                    ),
                )}
              </p>
              {node?.description && <p class="prose">{node.description}</p>}
              {node && !node.module && (
                <p class="dim">
                  No loaded module defines this. Give its MIB with <code>--module</code>.
                </p>
              )}
              {scope.isEditable && isNumber(value) && <BehaviourForm scope={scope} value={value} />}
            </div>
            {isNumeric(value) && <Chart value={value} />}
          </>
        )}
      </Await>
      {canClose && (
        <button
          class="quiet close"
          aria-label="Close"
          onClick={() => replaceQuery({ pick: undefined })}
        >
          <Icon name="close" />
        </button>
      )}
    </section>
  );
}

function BehaviourForm({
  scope,
  value: { name, oid, type },
}: {
  scope: Scope;
  value: ApiValue;
}): VNode {
  const grows = /^(Counter|TimeTicks)/.test(type);
  const action = ({ amount }: Fields) => {
    const behaviour = grows
      ? { type: "counter", rate: Number(amount) }
      : { type: "wander", by: Number(amount), every: "2s" };
    return begin(
      pathOf(scope, "behaviours"),
      { ...behaviour, oid },
      `${name} ${grows ? "grows" : "wanders"}`,
    );
  };
  return (
    <Form class="inline" label="Behaviour" action={action}>
      <label>
        {grows ? "Grow each second by " : "Wander by "}
        <input
          name="amount"
          type="number"
          min="0"
          step="any"
          defaultValue={grows ? "1000" : "10"}
          required
        />
      </label>
      <button>Start</button>
    </Form>
  );
}
