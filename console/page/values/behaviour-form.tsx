// Makes a number move: a counter grows, and any other number wanders.
import type { VNode } from "preact";
import type { ApiValue } from "../../base/schemas.js";
import { get } from "../base/api.js";
import { growth } from "../base/format.js";
import { begin, pathOf } from "../parts/actions.js";
import { ActionButton, Field, Form } from "../parts/forms.js";
import type { Outcome } from "../parts/toasts.js";
import type { Scope } from "./scope.js";

interface Props {
  readonly scope: Scope;
  readonly value: ApiValue;
}

export const BehaviourForm = (props: Props): VNode =>
  /^(Counter|TimeTicks)/.test(props.value.type) ? (
    <GrowForm {...props} />
  ) : (
    <WanderForm {...props} />
  );

function GrowForm({ scope, value: { name, oid, rate = 0 } }: Props): VNode {
  const setRate = async (rate: number): Promise<Outcome> => {
    const behaviour = { type: "counter", oid, rate, replace: true };
    const outcome = await begin(scope, "behaviours", behaviour, `${name} ${growth(rate)}`);
    const now = await get<ApiValue>(pathOf(scope, `values/${oid}`), { context: scope.context });
    if (rate === 0 || now.rate) return outcome;
    return { ...outcome, text: `${name} will grow once its port is up` };
  };
  return (
    <Form class="inline" label="Behaviour" action={(fields) => setRate(Number(fields.rate))}>
      <Field label="Grow each second by">
        <input name="rate" type="number" min="0" step="any" defaultValue="1000" required />
      </Field>
      <button>{rate > 0 ? "Change" : "Start"}</button>
      <ActionButton type="button" disabled={rate === 0} action={() => setRate(0)}>
        Stop
      </ActionButton>
      <span class="dim">It {growth(rate)}.</span>
    </Form>
  );
}

const WanderForm = ({ scope, value: { name, oid } }: Props): VNode => (
  <Form
    class="inline"
    label="Behaviour"
    action={({ by }) =>
      begin(
        scope,
        "behaviours",
        { type: "wander", oid, by: Number(by), every: "2s" },
        `${name} wanders`,
      )
    }
  >
    <Field label="Wander by">
      <input name="by" type="number" min="0" step="any" defaultValue="10" required />
    </Field>
    <button>Start</button>
  </Form>
);
