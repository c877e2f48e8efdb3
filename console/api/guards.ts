// Access control: every call needs the token, and no other site may call through a browser.
import { hash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import { hostname } from "node:os";
import type { MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { isLoopback, isWildcard } from "../../agent/base/address.js";

/** In lower case, without brackets, a port or a final dot. */
const hostNameOf = (host: string): string | undefined =>
  /^(?:\[([^\]]+)\]|([^:[\]]+?)\.?)(?::\d+)?$/.exec(host.toLowerCase())?.slice(1).join("");

/**
 * Against DNS rebinding, a host name must be one of `names`. On a wildcard address any IP address is
 * accepted, since a console in a container does not know the address by which it is reached.
 */
export function sameSite(names: readonly string[]): MiddlewareHandler {
  const isOpen = names.some(isWildcard);
  const known = new Set(
    [...names, ...(isOpen ? [hostname()] : [])].map((name) => name.toLowerCase()),
  );
  return ({ req }, next) => {
    const host = req.header("host") ?? "";
    const name = hostNameOf(host) ?? "";
    if (!isLoopback(name) && !known.has(name) && !(isOpen && isIP(name))) {
      throw new HTTPException(403, {
        message: "the Host header is not allowed; give the console's name with --ui-host",
      });
    }
    const origin = req.header("origin")?.toLowerCase();
    if (origin !== undefined && origin.replace(/^https?:\/\//, "") !== host.toLowerCase()) {
      throw new HTTPException(403, {
        message: "the Origin header is not allowed: only the console's own page may call it",
      });
    }
    return next();
  };
}

export function bearer(token: string): MiddlewareHandler {
  // Digests have a fixed length, so the comparison does not reveal the token's length.
  const digestOf = (text: string): Buffer => hash("sha256", text, "buffer");
  const wanted = digestOf(token);
  return (context, next) => {
    const given = /^bearer +(.+)$/i.exec(context.req.header("authorization") ?? "")?.[1];
    if (given !== undefined && timingSafeEqual(digestOf(given), wanted)) return next();
    context.header("WWW-Authenticate", "Bearer");
    const message =
      given === undefined ? "send the token, as Authorization: Bearer TOKEN" : "the token is wrong";
    throw new HTTPException(401, { message });
  };
}

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "Cache-Control": "no-store",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
};

export const securityHeaders: MiddlewareHandler = (context, next) => {
  for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
  return next();
};
