// Text that says nothing about a device's owner, whichever object holds it.
import type { Octets } from "../replacement/octets.js";

const STATES = `up down on off ok yes no not true false none null nil na unknown undefined normal
  warning minor major critical error errors failed failure fault faulty good bad healthy degraded
  enabled disabled enable disable active inactive online offline idle running stopped ready standby
  present absent missing notpresent supported notsupported unsupported open closed success never
  auto manual static dynamic primary secondary backup master slave member full half low high default
  connected disconnected available unused empty builtin valid invalid administratively testing`;
const PARTS = `chassis module slot port card board line switch stack fan fans tray power supply supplies
  psu ps pem rps sensor temp temperature ambient inlet outlet intake exhaust voltage current battery
  input output phase bank cpu processor core memory physical virtual real swap space cached buffers
  shared disk disks data parity spare flash nvram system routing engine fpc pic mic cb midplane
  backplane container sfp xfp qsfp sas sata ssd hdd raid usb console interface network link top bottom
  front rear left right internal external io packet software hardware load label serial number driver adapter controller`;
const INTERFACES = `ethernet fastethernet gigabitethernet tengigabitethernet xgigabitethernet gigabit
  fortygigabitethernet twentyfivegige hundredgige tengige ten fast eth fa gi te ge xe et fe ae po lo
  vl vlan vlanif loopback tunnel channel trunk bridge aggregation mgmt management lan wan wlan bond
  br ether en ens eno irb fxp`;
const PATHS = `boot dev etc home mnt opt proc run shm srv sys tmp usr var log lib local lock efi sda sdb
  mounted file root config partition`;
const UNITS = `c f v a w m k g b s h x mv ma kw kwh va hz mhz ghz rpm db dbm kb mb gb tb kib mib gib ms
  bps kbps mbps gbps percent bytes seconds minutes hours days rev ver version build`;
const CALENDAR = `jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun am pm utc
  gmt t z`;
const FILLERS = "the is are there all of for and in to status state";

const VOCABULARY = new Set(
  [STATES, PARTS, INTERFACES, PATHS, UNITS, CALENDAR, FILLERS].join(" ").split(/\s+/),
);

const DATE = /\b(?:(?:19|20)\d\d([-/])\d\d?\1\d\d?|\d\d?\/\d\d?\/(?:19|20)\d\d)(?!\d)/g;
/** An address or a number that is not set, such as 00-00-00-00-00-00. */
const ZEROS = /^0[-0 .:]*$/;
const DECIMAL = /^[-+]?\d{1,7}\.\d{1,6}$/;
const VERSION =
  /^v?\d{1,2}(?:\.\d{1,4}){1,2}(?:[a-z]|R\d[\d.]{0,4}|\(\d{1,3}[a-z]?\)[A-Z]{0,3}\d{0,2})?$/i;
/** Long numbers, telephone numbers, addresses, and codes such as A1C2. */
const IDENTIFYING =
  /\d{5}|\d{3}[-. )]+\d{3}|\d\d(?:[-. ]\d\d){3}|(?:\w\w?:){5}|\d(?:\.\d+){3}|[a-z]\d+[a-z]+\d|\d[a-z]+\d+[a-z]/i;

/** Common words, states, small numbers, measurements, dates, versions and the names of ports. */
export function isHarmless(text: Octets): boolean {
  if (ZEROS.test(text) || DECIMAL.test(text) || VERSION.test(text)) return true;
  const rest = text.replace(DATE, "");
  if (/[^\t\n\r\0\w .,:;/()[\]#%*+=@-]/.test(rest) || IDENTIFYING.test(rest)) return false;
  return (rest.toLowerCase().match(/[a-z]+/g) ?? []).every((word) => VOCABULARY.has(word));
}
