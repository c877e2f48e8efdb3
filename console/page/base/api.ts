// Calls to the console's API.
import { type Query, token, withQuery } from "./location.js";
import { Store } from "./store.js";

export class ApiError extends Error {
  /** 0 if there was no answer at all. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const connection = new Store<"fine" | "lost" | "denied">("fine");
/** Counts the changes that this page has made, so that its views load again at once. */
export const changes = new Store(0);

async function request(path: string, init: RequestInit): Promise<Response> {
  const headers = {
    Authorization: `Bearer ${token.value ?? ""}`,
    "Content-Type": "application/json",
  };
  const response = await fetch(`api${path}`, { ...init, headers }).catch(() => {
    if (!init.signal?.aborted) connection.set("lost");
    throw new ApiError(0, "mibwright does not answer");
  });
  connection.set(response.status === 401 ? "denied" : "fine");
  if (response.ok) return response;
  const body = (await response.json().catch(() => ({}))) as { error?: string };
  throw new ApiError(response.status, body.error ?? response.statusText);
}

export async function get<Answer>(
  path: string,
  query?: Query,
  signal?: AbortSignal,
): Promise<Answer> {
  return (await (await request(withQuery(path, query), { signal })).json()) as Answer;
}

export async function send<Answer>(
  method: "PUT" | "POST" | "DELETE",
  path: string,
  body?: object,
): Promise<Answer> {
  const response = await request(path, { method, body: JSON.stringify(body) });
  changes.set(changes.value + 1);
  return (await response.json()) as Answer;
}

export interface ServerEvent {
  readonly name: string;
  readonly data: unknown;
}

/** Gives the events of each chunk together. EventSource would do, if it could send the token. */
export async function* eventsOf(path: string, signal: AbortSignal): AsyncIterable<ServerEvent[]> {
  const reader = (await request(path, { signal }))
    .body!.pipeThrough(new TextDecoderStream())
    .getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (rest + chunk.value).split("\n\n");
    rest = blocks.pop()!;
    yield blocks.flatMap((block) => {
      const [, name, json] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
      return name ? { name, data: JSON.parse(json!) as unknown } : [];
    });
  }
}
