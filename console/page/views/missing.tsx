// What managers asked for in vain, with a way to give it to the device.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiMissingOid } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { count, timeOfDay } from "../base/format.js";
import { Field, Form, SearchBox } from "../parts/controls.js";
import { Await, Empty } from "../parts/states.js";
import { setValue } from "../parts/actions.js";
import { perform } from "../parts/toasts.js";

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
  const sought = location.use().query.search?.trim().toLowerCase() ?? "";
  return (
    <section class="panel fill">
      <div class="toolbar">
        <SearchBox label="Search these OIDs" />
        <span class="dim spacer">Managers asked for these, and the device does not have them.</span>
        <button
          disabled={!loaded.data?.missing.length}
          onClick={() => perform(() => send("DELETE", path).then(() => undefined))}
        >
          Forget them
        </button>
      </div>
      <Await loaded={loaded}>
        {({ missing }) => {
          const shown = missing.filter(({ name, oid }) =>
            `${name} ${oid}`.toLowerCase().includes(sought),
          );
          if (missing.length === 0)
            return (
              <Empty title="Nothing is missing">The device had all that it was asked for.</Empty>
            );
          if (shown.length === 0) return <Empty title="No OID matches" />;
          return (
            <div class="scroll">
              <table>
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
                  {shown.map((lack) => (
                    <MissingRow key={`${lack.oid}@${lack.context}`} lack={lack} {...props} />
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

function MissingRow({ lack, device, isEditable }: Props & { lack: ApiMissingOid }): VNode {
  const { name, oid, context, lastFrom, lastAt } = lack;
  const [isAdding, setAdding] = useState(false);
  return (
    <>
      <tr>
        <td class="mono">
          {name} {context && <span class="badge">{context}</span>}
        </td>
        <td class="mono dim minor">{oid}</td>
        <td class="number">{count(lack.count)}</td>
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
            <Form
              class="inline"
              label={`A value for ${name}`}
              action={({ at, type, value }) =>
                setValue({ device, context }, at!, { type: type || undefined, value })
              }
            >
              <Field label="Instance">
                <input class="long" name="at" defaultValue={name} required />
              </Field>
              <Field label="Type">
                <select name="type">
                  <option value="">As in its MIB</option>
                  {TYPES.map((type) => (
                    <option key={type}>{type}</option>
                  ))}
                </select>
              </Field>
              <Field label="Value">
                <input class="long" name="value" />
              </Field>
              <button class="primary">Add</button>
            </Form>
          </td>
        </tr>
      )}
    </>
  );
}
