// `receive`, with a listener that counts traps. It prints the count when it is stopped.
import { receive } from "mibwright/manager";

const inbox = await receive(JSON.parse(process.argv[2]));
let count = 0;
inbox.on("notification", ({ type }) => (count += Number(type === "trap")));
process.once("SIGTERM", () => inbox.close().then(() => console.log("linkDown\n".repeat(count))));
