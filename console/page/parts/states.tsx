// What a view shows while it has no data.
import type { ComponentChildren, VNode } from "preact";
import { ApiError } from "../base/api.js";
import type { Loaded } from "../base/use-data.js";
import { Icon } from "./icon.js";

export const Empty = ({
  title,
  children,
}: {
  title: string;
  children?: ComponentChildren;
}): VNode => (
  <div class="state">
    <Icon name="empty" />
    <h3>{title}</h3>
    <p>{children}</p>
  </div>
);

const Failure = ({ error }: { error: Error }): VNode => (
  <div class="state bad" role="alert">
    <Icon name="warning" />
    <h3>This cannot be shown</h3>
    <p>{error.message}</p>
  </div>
);

/** While the connection is lost, the last data stays visible beneath the page's banner. */
export function Await<Data>({
  loaded: { data, error },
  children,
}: {
  loaded: Loaded<Data>;
  children: (data: Data) => VNode;
}): VNode {
  const isOutage = error instanceof ApiError && error.status === 0;
  if (error && !(isOutage && data)) return <Failure error={error} />;
  return data ? children(data) : <p class="state loading">Loading…</p>;
}
