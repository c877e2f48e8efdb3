// What the MIB says of the picked value, and its chart if it is a number.
import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { ApiDevice, ApiTree, ApiValue } from "../../base/schemas.js";
import { get } from "../base/api.js";
import { replaceQuery } from "../base/location.js";
import { useData, useLoaded } from "../base/use-data.js";
import { Icon } from "../parts/icon.js";
import { Await } from "../parts/states.js";
import { pathOf } from "../parts/actions.js";
import { BehaviourForm } from "./behaviour-form.js";
import { isNumber, isNumeric } from "./cell.js";
import { Chart, type Sample, SAMPLE_EVERY } from "./chart.js";
import { placement } from "./placement.js";
import type { Scope } from "./scope.js";

interface Props {
  readonly scope: Scope;
  readonly oid: string;
}

export function Inspector({ canClose, ...props }: Props & { canClose: boolean }): VNode {
  const place = placement.use();
  useLayoutEffect(() => {
    place?.restore();
    return () => placement.set(undefined);
  }, []);
  return (
    <section
      class={place?.isAbove ? "inspector above" : "inspector"}
      style={place && { maxHeight: `${place.room}px` }}
      aria-label="The picked value"
    >
      <Details key={props.oid} {...props} />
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

async function takeSample({ scope, oid }: Props, signal: AbortSignal): Promise<Sample> {
  const { device, context } = scope;
  const value = await get<ApiValue>(
    pathOf(scope, `values/${encodeURIComponent(oid)}`),
    { context },
    signal,
  );
  const seconds = (performance.timeOrigin + performance.now()) / 1000;
  const { uptime } = await get<ApiDevice>(`/devices/${device}`, {}, signal);
  return { seconds, value, uptime };
}

function Details({ scope, oid }: Props): VNode {
  const { context } = scope;
  const loaded = useLoaded(oid, (signal) => takeSample({ scope, oid }, signal), SAMPLE_EVERY);
  const { node } = useData<ApiTree>(pathOf(scope, "tree"), { context, oid }).data ?? {};
  return (
    <Await loaded={loaded}>
      {({ value }) => (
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
            {scope.isEditable && isNumber(value) && <BehaviourForm scope={scope} value={value} />}
            {node?.description && <p class="prose">{node.description}</p>}
            {node && !node.module && (
              <p class="dim">
                No loaded module defines this. Give its MIB with <code>--module</code>.
              </p>
            )}
          </div>
          {isNumeric(value) && (
            <Chart key={value.type} sample={loaded.data!} isCached={!scope.isEditable} />
          )}
        </>
      )}
    </Await>
  );
}
