// What the API answers about the Jtec manager's history.
import * as z from "zod";

export const chassisEventSchema = z.object({
  time: z.iso.datetime(),
  type: z.string().describe("Such as signedOn, stateChanged or ignored."),
  address: z.string().optional().describe("Absent for an event of the manager."),
  identifier: z.int().optional().describe("The module's jmoMmModGenStIdentifier."),
  state: z.string().optional(),
  text: z.string(),
});

export type ApiChassisEvent = z.output<typeof chassisEventSchema>;
