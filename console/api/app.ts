// The HTTP application: guards, the page's files, and the routes.
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import * as z from "zod";
import { InputError, messageOf } from "../../support/errors.js";
import { NotFound } from "../base/not-found.js";
import type { Lab } from "../lab/lab.js";
import { changeRoutes, labRoutes } from "./changes.js";
import { chassisRoutes } from "./chassis.js";
import { deviceRoutes } from "./devices.js";
import { bearer, securityHeaders, sameSite } from "./guards.js";
import { networkRoutes } from "./network.js";
import { notificationRoutes } from "./notifications.js";
import { openApiOf } from "./openapi.js";
import { InvalidRequest, type NodeEnv } from "./request.js";
import { handleRoute, type Route, route } from "./route.js";
import { controlRoutes } from "./control.js";
import { trafficRoutes } from "./traffic.js";
import { readingRoutes, settingRoutes } from "./values.js";

const PROBLEM_JSON = "application/problem+json";
const MEDIA_TYPES: Record<string, string> = {
  html: "text/html",
  js: "text/javascript",
  css: "text/css",
  svg: "image/svg+xml",
};

export interface AppOptions {
  readonly token: string;
  /** The names and addresses by which it may be called, besides loopback. */
  readonly hosts: readonly string[];
  /** The text of the page's files, by name. */
  readonly page: ReadonlyMap<string, string>;
  readonly version: string;
  readonly warn: (message: string) => void;
}

export function createApp(
  lab: Lab,
  { token, hosts, page, version, warn }: AppOptions,
): Hono<NodeEnv> {
  const app = new Hono<NodeEnv>({ strict: false });
  app.use(securityHeaders, sameSite(hosts));
  app.get("/healthz", (context) => context.text("ok\n"));
  for (const [name, text] of page) {
    const headers = { "Content-Type": `${MEDIA_TYPES[name.split(".").at(-1)!]!}; charset=utf-8` };
    app.get(name === "index.html" ? "/" : `/${name}`, (context) =>
      context.body(text, 200, headers),
    );
  }

  app.use("/api/*", bearer(token));
  const control = [
    ...settingRoutes(lab),
    ...controlRoutes(lab),
    ...notificationRoutes(lab),
    ...labRoutes(lab),
    ...networkRoutes(lab),
  ];
  const offered = routesOf(lab, lab.options.isEditable ? control : [], version);
  for (const each of offered)
    app.on(each.method, patternOf(each), (context) => handleRoute(each, context));
  for (const each of lab.options.isEditable ? [] : control) {
    app.on(each.method, patternOf(each), () => {
      throw new HTTPException(405, {
        message: "this is a real agent, which the console only reads",
      });
    });
  }
  for (const pattern of new Set(offered.map(patternOf))) {
    const allowed = offered
      .filter((each) => patternOf(each) === pattern)
      .map(({ method }) => method.toUpperCase());
    app.all(pattern, (context) =>
      context.json({ error: `this route takes ${allowed.join(", ")}` }, 405, {
        Allow: allowed.join(", "),
      }),
    );
  }

  app.notFound((context) =>
    context.json({ error: "there is no such route; /api/openapi.json lists them" }, 404),
  );
  app.onError((error, context) => {
    // RFC 9457. The page asks for this form, to name each field by its own label.
    if (error instanceof InvalidRequest && context.req.header("accept")?.includes(PROBLEM_JSON)) {
      const problem = { detail: error.message, errors: error.errors };
      return context.json(problem, 400, { "Content-Type": PROBLEM_JSON });
    }
    const reply = { error: error.message };
    if (error instanceof HTTPException) return context.json(reply, error.status);
    if (error instanceof InputError)
      return context.json(reply, error instanceof NotFound ? 404 : 400);
    warn(`a call to the console failed because of a bug in mibwright: ${messageOf(error)}`);
    return context.json(reply, 500);
  });
  return app;
}

const patternOf = ({ path }: Route): string => `/api${path.replace(/\{(\w+)\}/g, ":$1")}`;

function routesOf(lab: Lab, control: readonly Route[], version: string): Route[] {
  const { chassis } = lab.options;
  let document: object | undefined;
  const routes: Route[] = [
    ...deviceRoutes(lab),
    ...readingRoutes(lab),
    ...control,
    ...changeRoutes(lab),
    ...trafficRoutes(lab),
    ...(chassis ? chassisRoutes(lab, chassis) : []),
    route({
      method: "get",
      path: "/openapi.json",
      summary: "This document",
      answer: z.looseObject({}),
      handle: () => ({ ...(document ??= openApiOf(routes, version)) }),
    }),
  ];
  return routes;
}
