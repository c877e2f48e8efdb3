// A route is its schemas and its handler. Checking and the OpenAPI document both follow from it.
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import * as z from "zod";
import { InputError } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { decodeText } from "../../support/text.js";

interface Definition<Params, Query, Body, Answer> {
  readonly method: "get" | "put" | "post" | "delete";
  /** Beneath /api, with parameters as `{device}`. */
  readonly path: string;
  readonly summary: string;
  readonly params?: z.ZodObject & z.ZodType<Params>;
  readonly query?: z.ZodObject & z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** Of the JSON; or of each event's data, if the handler gives a stream. */
  readonly answer: z.ZodType<Answer>;
  readonly isStream?: true;
  handle(
    input: { params: Params; query: Query; body: Body },
    context: Context,
  ): NoInfer<Answer> | Response | Promise<NoInfer<Answer> | Response>;
}

export type Route = Definition<unknown, unknown, unknown, unknown>;

export const route = <Params, Query, Body, Answer>(
  definition: Definition<Params, Query, Body, Answer>,
): Route => definition;

export async function answer(route: Route, context: Context): Promise<Response> {
  const { req } = context;
  const input = {
    params: route.params && parseSettings(route.params, req.param(), "the path"),
    query: route.query && parseSettings(route.query, req.query(), "the query"),
    body: route.body && parseSettings(route.body, await bodyOf(context), "the body"),
  };
  const result = await route.handle(input, context);
  return result instanceof Response ? result : context.json(result);
}

/** Whatever type it is said to have, since `curl -d` calls everything a form. */
async function bodyOf({ req }: Context): Promise<unknown> {
  const bytes = await req.arrayBuffer().catch(() => {
    throw new HTTPException(400, { message: "the body broke off" });
  });
  const text = decodeText(new Uint8Array(bytes)).trim();
  try {
    return JSON.parse(text || "{}");
  } catch {
    throw new InputError('the body is not JSON, such as { "value": "core" }');
  }
}

const integerIn = (least: number, most: number) => {
  const expected = `expected a whole number from ${least} to ${most}`;
  return z.coerce.number(expected).int(expected).min(least, expected).max(most, expected);
};

export const id = integerIn(0, 2 ** 31);
export const pageSize = (usual: number, most: number): z.ZodType<number> =>
  integerIn(1, most).default(usual);
export const flag = (usual: boolean): z.ZodType<boolean> =>
  z.stringbool("expected true or false").default(usual);
export const text = z.string().max(2000, "expected at most 2,000 characters");
export const deviceParams = z.object({ device: id.describe("Its number, from 1.") });
