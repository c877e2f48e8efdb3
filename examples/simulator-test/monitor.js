// The code under test: a small monitor, written with node-net-snmp.
import snmp from "net-snmp";

const IF_OPER_STATUS = "1.3.6.1.2.1.2.2.1.8";

export function linkState(port, ifIndex, timeout = 5000) {
  const session = snmp.createSession("127.0.0.1", "public", { port, timeout, retries: 0 });
  return new Promise((resolve) => {
    session.get([`${IF_OPER_STATUS}.${ifIndex}`], (error, varbinds) => {
      session.close();
      if (error instanceof snmp.RequestTimedOutError) resolve("unreachable");
      else if (error) resolve("unknown");
      else resolve(varbinds[0].value === 1 ? "up" : "down");
    });
  });
}
