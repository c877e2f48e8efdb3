/** The differences in how `simulate` and snmpsim read the same folder. */
export interface Dialect {
  /** Whether a GET gives the last of several lines with one OID. A walk always gives the first. */
  readonly getsLastDuplicate: boolean;
  /** Whether a file with no usable line is a device with no variables. */
  readonly servesEmpty: boolean;
  /** Whether a file's name alone makes it a recording. Otherwise its content may too. */
  readonly selectsByName: boolean;
  /** The name that a folder's file is served under; undefined if it is not a recording. */
  nameOf(fileName: string): string | undefined;
  /** Converts each line to `.snmprec`, if the file name decides the format. */
  lineConverterFor(path: string): LineConverter | undefined;
}

/** Converts a line to `.snmprec`, or throws a RangeError. */
export type LineConverter = (line: string) => string;

const EXTENSIONS = /(?:\.(?:snmprec|snmpwalk|sapwalk|walk|txt|log|out|gz|bz2))+$/i;
const RECORDING_EXTENSION = /\.(?:snmprec|snmpwalk|sapwalk|walk)(?:\.|$)/i;
/** Documents, which may quote lines of a recording. */
const DOCUMENT =
  /^read[_-]?me(?![a-z\d])|^(?:changelog|changes|contributing)(?:\.txt)?$|\.(?:md|markdown|rst|adoc)$/i;

/** Whether a file's name marks it as a recording. */
export const hasRecordingExtension = (path: string): boolean => RECORDING_EXTENSION.test(path);

/** As in snmpsim, a dot within the name stays: `10.0.0.1.snmprec` is `10.0.0.1`. */
export function withoutExtensions(name: string): string {
  return EXTENSIONS.test(name) ? name.replace(EXTENSIONS, "") : name.replace(/\.[a-z]\w*$/i, "");
}

/** The rules of `simulate`. */
export const OWN_DIALECT: Dialect = {
  getsLastDuplicate: false,
  servesEmpty: false,
  selectsByName: false,
  nameOf: (name) =>
    DOCUMENT.test(name) && !hasRecordingExtension(name) ? undefined : withoutExtensions(name),
  lineConverterFor: () => undefined,
};
