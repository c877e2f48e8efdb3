import type { Config } from "../config/schema.js";
import type { Engine } from "../engine.js";
import { Version } from "../message/community-message.js";
import type { Registry } from "../tree/registry.js";
import { CommunityModel } from "./communities.js";
import { EVERYTHING, NOTHING } from "./view.js";

/** Who may ask an engine what. */
export class Administration {
  constructor(
    engine: Engine,
    readonly registry: Registry,
    config: Config,
  ) {
    const communities = config.communities.map(({ name, write, context, securityName }) => ({
      name: Buffer.from(name),
      securityName: securityName ?? name,
      context,
      read: EVERYTHING,
      write: write === undefined ? NOTHING : EVERYTHING,
    }));
    engine.models[Version.V1] = engine.models[Version.V2c] = new CommunityModel(
      engine,
      communities,
    );
  }
}
