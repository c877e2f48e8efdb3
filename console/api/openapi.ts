// The OpenAPI 3.1 document, made from the routes' own schemas.
import * as z from "zod";
import type { Route } from "./route.js";

type Json = z.core.JSONSchema.BaseSchema;

function jsonOf(schema: z.ZodType, io: "input" | "output"): Json {
  const json = z.toJSONSchema(schema, {
    io,
    unrepresentable: "any",
    override({ jsonSchema }) {
      // A lab's values may be dates and bigints, which JSON does not have.
      jsonSchema.anyOf &&= jsonSchema.anyOf.filter((option) => Object.keys(option).length > 0);
    },
  });
  delete json.$schema;
  return json;
}

/** Describes the parsed values, since every parameter is sent as text. */
function parametersOf(place: "path" | "query", schema: z.ZodObject | undefined): object[] {
  return Object.entries<z.ZodType>(schema?.shape ?? {}).map(([name, own]) => {
    const { description, ...json } = jsonOf(own, "output");
    const required = !own.safeParse(undefined).success;
    return { name, in: place, description, required, schema: { type: "string", ...json } };
  });
}

/** Such as getDevicesDeviceValues. */
const idOf = ({ method, path }: Route): string =>
  method + path.replace(/\W+(\w?)/g, (_, first: string) => first.toUpperCase());

function operationOf(route: Route): object {
  const { summary, params, query, body, answer, isStream } = route;
  const type = isStream ? "text/event-stream" : "application/json";
  return {
    operationId: idOf(route),
    summary,
    parameters: [...parametersOf("path", params), ...parametersOf("query", query)],
    requestBody: body && {
      required: true,
      content: { "application/json": { schema: jsonOf(body, "input") } },
    },
    responses: {
      200: { description: "Done.", content: { [type]: { schema: jsonOf(answer, "output") } } },
      "4XX": { $ref: "#/components/responses/error" },
    },
  };
}

export function openApiOf(routes: readonly Route[], version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes)
    (paths[`/api${route.path}`] ??= {})[route.method] = operationOf(route);
  const error = jsonOf(z.object({ error: z.string() }), "output");
  return {
    openapi: "3.1.0",
    info: { title: "mibwright's console", version },
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      responses: {
        error: { description: "The cause.", content: { "application/json": { schema: error } } },
      },
    },
  };
}
