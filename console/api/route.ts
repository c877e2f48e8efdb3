// A route is its schemas and its handler. Validation and the OpenAPI document follow from them.
import type { Context } from "hono";
import * as z from "zod";
import { type NodeEnv, readJson, validate } from "./request.js";

interface Definition<Params, Query, Body, Answer> {
  readonly method: "get" | "put" | "post" | "delete";
  /** Beneath /api, with parameters as `{device}`. */
  readonly path: string;
  readonly summary: string;
  readonly params?: z.ZodObject & z.ZodType<Params>;
  readonly query?: z.ZodObject & z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** The schema of the response, or of each event's data in a stream. */
  readonly answer: z.ZodType<Answer>;
  readonly isStream?: true;
  handle(
    input: { params: Params; query: Query; body: Body },
    context: Context<NodeEnv>,
  ): NoInfer<Answer> | Response | Promise<NoInfer<Answer> | Response>;
}

export type Route = Definition<unknown, unknown, unknown, unknown>;

export const route = <Params, Query, Body, Answer>(
  definition: Definition<Params, Query, Body, Answer>,
): Route => definition;

export async function handleRoute(route: Route, context: Context<NodeEnv>): Promise<Response> {
  const { req, env } = context;
  const input = {
    params: route.params && validate(route.params, req.param(), "path"),
    query: route.query && validate(route.query, req.query(), "query"),
    body: route.body && validate(route.body, await readJson(env.incoming), "body"),
  };
  const result = await route.handle(input, context);
  return result instanceof Response ? result : context.json(result);
}

const integerIn = (min: number, max: number) => {
  const expected = `expected a whole number from ${min} to ${max}`;
  return z.coerce.number(expected).int(expected).min(min, expected).max(max, expected);
};

export const logId = integerIn(0, Number.MAX_SAFE_INTEGER);
export const id = integerIn(0, 2 ** 31);
export const pageSize = (fallback: number, max: number): z.ZodType<number> =>
  integerIn(1, max).default(fallback);
export const flag = (fallback: boolean): z.ZodType<boolean> =>
  z.stringbool("expected true or false").default(fallback);
export const text = z.string().max(2000, "expected at most 2,000 characters");
export const contextQuery = z.object({
  context: text.default("").describe("One file of a folder; by default its default file."),
});
export const deviceParams = z.object({ device: id.describe("Its number, from 1.") });
