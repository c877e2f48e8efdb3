// The OIDs that managers asked for and the device does not have, each with a form to add it.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiMissingOid, ApiTree } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { useData } from "../base/use-data.js";
import { useSearch } from "../base/use-search.js";
import { count, timeOfDay } from "../base/format.js";
import { SearchBox } from "../parts/controls.js";
import { ActionButton, Field } from "../parts/forms.js";
import { Await, Empty } from "../parts/states.js";
import { pathOf, setValue } from "../parts/actions.js";
import { RefusalText, useSetForm } from "../values/set-form.js";

const TYPES = [
  "OctetString",
  "Integer32",
  "Gauge32",
  "Counter32",
  "Counter64",
  "TimeTicks",
  "IpAddress",
  "ObjectIdentifier",
];

interface Props {
  readonly device: number;
  readonly isEditable: boolean;
}

export function MissingView(props: Props): VNode {
  const path = `/devices/${props.device}/missing`;
  const loaded = useData<{ missing: ApiMissingOid[] }>(path, {}, 2000);
  const matches = useSearch();
  return (
    <section class="panel fill">
      <div class="toolbar">
        <SearchBox label="Search these OIDs" />
        <span class="dim spacer">Managers asked for these, and the device does not have them.</span>
        <ActionButton
          disabled={!loaded.data?.missing.length}
          action={() => send("DELETE", path).then(() => undefined)}
        >
          Forget them
        </ActionButton>
      </div>
      <Await loaded={loaded}>
        {({ missing }) => {
          const shown = missing.filter(
            ({ name, oid, context }) => matches?.([name, context], [oid]) ?? true,
          );
          if (missing.length === 0)
            return (
              <Empty title="Nothing is missing">
                The device has every OID that managers asked for.
              </Empty>
            );
          if (shown.length === 0) return <Empty title="No OID matches" />;
          return (
            <div class="scroll">
              <table class="missing">
                <thead>
                  <tr>
                    <th>Name</th>
                    <th class="minor">OID</th>
                    <th class="number">Times</th>
                    <th class="minor">Last from</th>
                    <th class="wide minor">Last at</th>
                    <td />
                  </tr>
                </thead>
                <tbody>
                  {shown.map((item) => (
                    <MissingRow key={`${item.oid}@${item.context}`} item={item} {...props} />
                  ))}
                </tbody>
              </table>
            </div>
          );
        }}
      </Await>
    </section>
  );
}

function MissingRow({ item, device, isEditable }: Props & { item: ApiMissingOid }): VNode {
  const { name, oid, context, lastFrom, lastAt } = item;
  const [isAdding, setAdding] = useState(false);
  return (
    <>
      <tr>
        <td class="mono">
          {name} {context && <span class="badge">{context}</span>}
        </td>
        <td class="mono dim minor">{oid}</td>
        <td class="number">{count(item.count)}</td>
        <td class="mono minor">{lastFrom}</td>
        <td class="mono dim minor">{timeOfDay(lastAt)}</td>
        <td class="number">
          {isEditable && (
            <button
              class="small"
              aria-expanded={isAdding}
              aria-label={`Give ${name} a value`}
              onClick={() => setAdding(!isAdding)}
            >
              Give it a value
            </button>
          )}
        </td>
      </tr>
      {isAdding && (
        <tr class="details">
          <td colSpan={6}>
            <AddForm device={device} item={item} onDone={() => setAdding(false)} />
          </td>
        </tr>
      )}
    </>
  );
}

function AddForm({
  device,
  item,
  onDone,
}: {
  device: number;
  item: ApiMissingOid;
  onDone: () => void;
}): VNode {
  const { context, instance } = item;
  const target = { device, context };
  const tree = useData<ApiTree>(pathOf(target, "tree"), { context, oid: instance });
  const { refusal, handlers } = useSetForm(
    ({ name, type, value }, anyway) =>
      setValue(target, name!, { type: type || undefined, text: value! }, anyway),
    onDone,
  );
  return (
    <Await loaded={tree}>
      {({ node }) => (
        <form class="inline" aria-label={`A value for ${item.name}`} {...handlers}>
          <Field label="Instance">
            <input class="long" name="name" defaultValue={instance} required />
          </Field>
          <Field label="Type">
            <select name="type">
              {node?.syntax && <option value="">As in its MIB</option>}
              {TYPES.map((type) => (
                <option key={type}>{type}</option>
              ))}
            </select>
          </Field>
          <Field label="Value">
            <input class="long" name="value" />
          </Field>
          <button class="primary">{refusal?.isWarning ? "Add anyway" : "Add"}</button>
          {refusal && <RefusalText {...refusal} />}
        </form>
      )}
    </Await>
  );
}
