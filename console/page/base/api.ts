// Calls to the console's API.
import { type Query, withQuery } from "./location.js";
import { PersistentStore, Store } from "./store.js";

/** What is wrong with one field of a request. */
export interface FieldError {
  readonly field: string;
  readonly detail: string;
}

export class ApiError extends Error {
  /** `status` is 0 if there was no response. */
  constructor(
    readonly status: number,
    message: string,
    readonly errors: readonly FieldError[] = [],
  ) {
    super(message);
  }
}

export const token = new PersistentStore("mibwright-token");
export const connection = new Store<"fine" | "lost" | "denied">("fine");
/** Counts the changes that this page has made, so that its views load again at once. */
export const changes = new Store(0);

/** `fetch` throws for other text in a header, which would look like a server that is down. */
const isHeaderText = (text: string): boolean => /^[ -~]+$/.test(text);

async function request(
  path: string,
  init: RequestInit,
  bearer = token.value ?? "",
): Promise<Response> {
  const headers = {
    Accept: "application/json, application/problem+json",
    Authorization: `Bearer ${isHeaderText(bearer) ? bearer : ""}`,
    "Content-Type": "application/json",
    ...(init.headers as Record<string, string> | undefined),
  };
  const response = await fetch(`api${path}`, { ...init, headers }).catch(() => {
    if (!init.signal?.aborted) connection.set("lost");
    throw new ApiError(0, "mibwright does not answer");
  });
  if (bearer === token.value) connection.set(response.status === 401 ? "denied" : "fine");
  if (response.ok) return response;
  const { error = response.statusText, errors } = (await response.json().catch(() => ({}))) as {
    error?: string;
    errors?: FieldError[];
  };
  const message = errors?.map(({ detail }) => detail).join("\n") ?? error;
  throw new ApiError(response.status, message, errors);
}

/** Stores a token only if the server accepts it. A copied link often ends in stray punctuation. */
export async function signIn(given: string): Promise<void> {
  for (const candidate of new Set([given.trim(), given.replace(/[^a-z\d]+$/i, "").trim()])) {
    try {
      await request("/devices?limit=1", {}, candidate);
      token.set(candidate);
      connection.set("fine");
      return;
    } catch (error) {
      if ((error as ApiError).status !== 401) throw error;
    }
  }
  throw new Error("That token was refused. A generated token changes with each start.");
}

export async function get<Answer>(
  path: string,
  query?: Query,
  signal?: AbortSignal,
): Promise<Answer> {
  return (await (await request(withQuery(path, query), { signal })).json()) as Answer;
}

type Method = "PUT" | "POST" | "DELETE";

interface Changed<Answer> {
  readonly answer: Answer;
  /** Its ID in the server's list of changes, if it is listed there. */
  readonly change: number | undefined;
}

export async function sendChange<Answer>(
  method: Method,
  path: string,
  body?: object,
  init?: RequestInit,
): Promise<Changed<Answer>> {
  const response = await request(path, { ...init, method, body: JSON.stringify(body) });
  changes.set(changes.value + 1);
  const change = Number(response.headers.get("Change-Id")) || undefined;
  return { answer: (await response.json()) as Answer, change };
}

export async function send<Answer>(...call: Parameters<typeof sendChange>): Promise<Answer> {
  return (await sendChange<Answer>(...call)).answer;
}

/** Saves an answer as a file, and returns its text. A plain link could not carry the token. */
export async function download(path: string, type: string, name: string): Promise<string> {
  const content = await (await request(path, { headers: { Accept: type } })).blob();
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return content.text();
}
