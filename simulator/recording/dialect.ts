/** Where `simulate` and snmpsim read the same folder differently. */
export interface Dialect {
  /** Whether a GET gives the last of several lines with one OID. A walk always gives the first. */
  readonly getsLastDuplicate: boolean;
  /** Whether a file with no usable line is a device with no variables. */
  readonly servesEmpty: boolean;
  /** Whether a file's name alone makes it a recording. Otherwise its content may too. */
  readonly selectsByName: boolean;
  /** The name that a folder's file is served under; undefined if its name shows that it is none. */
  nameOf(fileName: string): string | undefined;
  /** What turns each line of a file into one of `.snmprec`, where its name decides that. */
  lineConverterFor(path: string): LineConverter | undefined;
}

/** Throws a RangeError for a line that it cannot turn. */
export type LineConverter = (line: string) => string;

const EXTENSIONS = /(?:\.(?:snmprec|snmpwalk|sapwalk|walk|txt|log|out|gz|bz2))+$/i;
const RECORDING_EXTENSION = /\.(?:snmprec|snmpwalk|sapwalk|walk)(?:\.|$)/i;
/** These may well show lines of a recording. */
const DOCUMENT =
  /^read[_-]?me(?![a-z\d])|^(?:changelog|changes|contributing)(?:\.txt)?$|\.(?:md|markdown|rst|adoc)$/i;

export const hasRecordingExtension = (path: string): boolean => RECORDING_EXTENSION.test(path);

/** As in snmpsim, a dot within the name stays: `10.0.0.1.snmprec` is `10.0.0.1`. */
export function withoutExtensions(name: string): string {
  return EXTENSIONS.test(name) ? name.replace(EXTENSIONS, "") : name.replace(/\.[a-z]\w*$/i, "");
}

export const OWN_DIALECT: Dialect = {
  getsLastDuplicate: false,
  servesEmpty: false,
  selectsByName: false,
  nameOf: (name) =>
    DOCUMENT.test(name) && !hasRecordingExtension(name) ? undefined : withoutExtensions(name),
  lineConverterFor: () => undefined,
};
