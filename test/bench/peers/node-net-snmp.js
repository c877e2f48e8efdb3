// npm's net-snmp agent, with sysUpTime and an ifTable of the given number of rows.
import snmp from "net-snmp";

const [port, rowCount] = process.argv.slice(2).map(Number);
const { MaxAccess, MibProviderType, ObjectType } = snmp;
const maxAccess = MaxAccess["read-only"];

const agent = snmp.createAgent({ port, address: "127.0.0.1" }, () => {});
agent.getAuthorizer().addCommunity("public");
agent.getAuthorizer().addUser({
  name: "bench",
  level: snmp.SecurityLevel.authPriv,
  authProtocol: snmp.AuthProtocols.sha256,
  authKey: "authpassword",
  privProtocol: snmp.PrivProtocols.aes,
  privKey: "privpassword",
});

const mib = agent.getMib();
mib.registerProvider({
  name: "sysUpTime",
  type: MibProviderType.Scalar,
  oid: "1.3.6.1.2.1.1.3",
  scalarType: ObjectType.TimeTicks,
  maxAccess,
});
mib.setScalarValue("sysUpTime", 1);
mib.registerProvider({
  name: "ifTable",
  type: MibProviderType.Table,
  oid: "1.3.6.1.2.1.2.2.1",
  maxAccess: MaxAccess["not-accessible"],
  tableColumns: [
    { number: 1, name: "ifIndex", type: ObjectType.Integer, maxAccess },
    { number: 2, name: "ifDescr", type: ObjectType.OctetString, maxAccess },
  ],
  tableIndex: [{ columnName: "ifIndex" }],
});
for (let index = 1; index <= rowCount; index++) mib.addTableRow("ifTable", [index, `port${index}`]);
