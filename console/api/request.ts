// Reads and validates the parts of an HTTP request.
import type { IncomingMessage } from "node:http";
import type { HttpBindings } from "@hono/node-server";
import { HTTPException } from "hono/http-exception";
import type * as z from "zod";
import { InputError } from "../../support/errors.js";
import { checkSettings, settingsError, type SettingsIssue } from "../../support/settings.js";
import { decodeText } from "../../support/text.js";

/** Enough for the longest OCTET STRING, in hex with spaces. */
export const MAX_BODY_BYTES = 256 * 1024;

export interface NodeEnv {
  readonly Bindings: HttpBindings;
}

type RequestPart = "path" | "query" | "body";

/** A part of the request does not match its schema. */
export class InvalidRequest extends InputError {
  readonly errors: readonly { readonly field: string; readonly detail: string }[];

  constructor(part: RequestPart, issues: readonly SettingsIssue[]) {
    super(settingsError(issues, () => `the ${part}`).message);
    this.errors = issues.map(({ path, message }) => ({ field: path.join("."), detail: message }));
  }
}

export function validate<Value>(
  schema: z.ZodType<Value>,
  given: unknown,
  part: RequestPart,
): Value {
  const result = checkSettings(schema, given);
  if ("issues" in result) throw new InvalidRequest(part, result.issues);
  return result.value;
}

/** Ignores the Content-Type, since `curl -d` calls everything a form. */
export async function readJson(incoming: IncomingMessage): Promise<unknown> {
  const text = decodeText(await readBody(incoming)).trim();
  try {
    return JSON.parse(text || "{}");
  } catch {
    throw new InputError('the body is not JSON, such as { "value": "core" }');
  }
}

/** A body that is too long is refused at once. Its rest is discarded, so the next request still parses. */
function readBody(incoming: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void =>
      reject(new HTTPException(413, { message: `a body has at most ${MAX_BODY_BYTES} bytes` }));
    if (Number(incoming.headers["content-length"]) > MAX_BODY_BYTES) return refuse();
    const chunks: Buffer[] = [];
    let size = 0;
    incoming
      .on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > MAX_BODY_BYTES) refuse();
        else chunks.push(chunk);
      })
      .on("end", () => resolve(Buffer.concat(chunks)))
      .on("error", () => reject(new HTTPException(400, { message: "the body is incomplete" })));
  });
}
