// The frame around all views, and the view for each URL.
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LabInfo } from "../base/schemas.js";
import { connection, signIn, token } from "./base/api.js";
import { linkToken, location } from "./base/location.js";
import { PersistentStore } from "./base/store.js";
import { useData } from "./base/use-data.js";
import { MapView } from "./map/map.js";
import { NavLink } from "./parts/controls.js";
import { Icon } from "./parts/icon.js";
import { Await, Empty } from "./parts/states.js";
import { Toasts } from "./parts/toasts.js";
import { ChangesView } from "./views/changes.js";
import { ChassisView } from "./views/chassis.js";
import { DeviceView } from "./views/device.js";
import { DevicesView } from "./views/devices.js";
import { LogView } from "./views/log.js";
import { SignIn } from "./views/sign-in.js";

/** Undefined follows the system. */
const theme = new PersistentStore("mibwright-theme");

export function App(): VNode {
  const chosen = theme.use();
  const given = token.use();
  const offered = linkToken.use();
  const [refusal, setRefusal] = useState<string | undefined>(undefined);
  const isDenied = connection.use() === "denied";
  useEffect(() => {
    document.documentElement.dataset.theme = chosen ?? "";
  }, [chosen]);
  useEffect(() => {
    if (offered === undefined) return;
    void signIn(offered)
      .catch((error: unknown) => setRefusal((error as Error).message))
      .finally(() => linkToken.set(undefined));
  }, [offered]);
  if (offered !== undefined) return <p class="state loading">Loading…</p>;
  if (given !== undefined && !isDenied) return <Frame />;
  return (
    <SignIn reason={refusal ?? (isDenied ? "The stored token is no longer valid." : undefined)} />
  );
}

function switchTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const other = (theme.value ?? system) === "dark" ? "light" : "dark";
  theme.set(other === system ? undefined : other);
}

function Frame(): VNode {
  const { path } = location.use();
  const lab = useData<LabInfo>("/console", {}, 5000);
  useEffect(() => {
    document.title = `${path.slice(1).replaceAll("/", " ") || "devices"} · mibwright`;
  }, [path]);
  return (
    <>
      <header class="top">
        <a class="brand" href="#/" aria-label="mibwright">
          <img src="icon.svg" alt="" />
          <span>mibwright</span>
        </a>
        <nav aria-label="Views">
          <NavLink href="#/" isCurrent={path === "/" || path.startsWith("/devices")}>
            Devices
          </NavLink>
          {lab.data?.steerable && (
            <NavLink href="#/map" isCurrent={path === "/map"}>
              Map
            </NavLink>
          )}
          <NavLink href="#/log" isCurrent={path === "/log"}>
            Log
          </NavLink>
          {(lab.data?.steerable || lab.data?.chassis) && (
            <NavLink href="#/changes" isCurrent={path === "/changes"}>
              Changes
            </NavLink>
          )}
          {lab.data?.chassis && (
            <NavLink href="#/chassis" isCurrent={path === "/chassis"}>
              Chassis
            </NavLink>
          )}
        </nav>
        <button
          class="quiet"
          aria-label="Switch between light and dark"
          title="Light or dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
      </header>
      {connection.use() === "lost" && (
        <p class="banner" role="alert">
          mibwright does not answer. What you see may be old; the page keeps trying.
        </p>
      )}
      <main>
        <Await loaded={lab}>{(info) => viewAt(path, info)}</Await>
      </main>
      <Toasts />
    </>
  );
}

function viewAt(path: string, lab: LabInfo): VNode {
  const [, number, tab = "values"] =
    /^\/devices\/(\d+)(?:\/(values|faults|log|missing))?$/.exec(path) ?? [];
  if (number) return <DeviceView key={number} number={Number(number)} tab={tab} lab={lab} />;
  if (path === "/" || path === "/devices") return <DevicesView lab={lab} />;
  if (path === "/chassis" && lab.chassis) return <ChassisView />;
  if (path === "/map" && lab.steerable) return <MapView />;
  if (path === "/changes") return <ChangesView lab={lab} />;
  if (path === "/log") {
    return (
      <>
        <div class="heading">
          <h1>Log</h1>
          <p>Requests and notifications of all devices, as they happen</p>
        </div>
        <LogView />
      </>
    );
  }
  return (
    <Empty title="There is no such view">
      <a href="#/">Go to the devices</a>
    </Empty>
  );
}
