// The decisions at sign-on: whether a card is accepted, as what, and whether it gets an upload.
import type { Card } from "./card.js";
import { type Configuration, DEFAULT_PROFILE, type Profile } from "./configuration.js";
import type { Ignored } from "./events.js";

export interface Accepted {
  readonly name: string;
  readonly profile: Profile;
}

/** `others` is the number of modules that are present at other addresses. */
export function decideSignOn(
  card: Required<Card>,
  configuration: Configuration,
  others: number,
): Accepted | Ignored {
  const { served } = configuration;
  if (served.get("jmoMmMgrCfgState") !== "enabled") {
    return { reason: "manager-disabled", message: "the manager is disabled" };
  }
  const mapping = configuration.mapping(card);
  if (!mapping && served.get("jmoMmMgrCfgIgnoreUncMods") === "true") {
    const message = "it has no mapping, and unconfigured modules are ignored";
    return { reason: "unconfigured", message };
  }
  const profileName = mapping?.profile ?? DEFAULT_PROFILE;
  const profile = configuration.profile(profileName);
  if (!profile) {
    return { reason: "no-such-profile", message: `there is no active profile "${profileName}"` };
  }
  if (profile.jmoMmModGenCfgState !== "enabled") return profileDisabled(profileName);
  const minimum = profile.jmoMmModGenCfgVersionMinimum;
  if (card.version < minimum) {
    const message = `it has version ${card.version}, and "${profileName}" needs ${minimum} or more`;
    return { reason: "version-too-low", message };
  }
  const most = served.get("jmoMmMgrCfgModsActvMax")!;
  if (most > 0 && others >= most) {
    return { reason: "too-many-modules", message: `the limit of modules present is ${most}` };
  }
  return { name: mapping?.name || `${card.type}-${card.address}`, profile };
}

export function profileDisabled(name: string): Ignored {
  return { reason: "profile-disabled", message: `its profile "${name}" is disabled` };
}

/** Whether a profile names a file to upload. The MIB's default, "None", means that it does not. */
export function hasImage(profile: Profile | undefined): boolean {
  return profile !== undefined && !/^(none)?$/i.test(profile.jmoMmModGenCfgUploadFilename.trim());
}

export function needsUpload({ softwareVersion }: Required<Card>, profile: Profile): boolean {
  if (!hasImage(profile)) return false;
  const image = profile.jmoMmModGenCfgVersion;
  return {
    never: false,
    always: true,
    "older-version": softwareVersion < image,
    "newer-version": softwareVersion > image,
    "different-version": softwareVersion !== image,
  }[profile.jmoMmModGenCfgUploadType];
}
