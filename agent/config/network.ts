import { z } from "zod";
import { parseAddress } from "../transport/address.js";

export const addressSchema = z
  .string()
  .refine(
    (text) => parseAddress(text) !== undefined,
    "expected an address like udp:127.0.0.1:1161",
  );

export const networkShape = {
  listen: z
    .union([addressSchema, z.array(addressSchema)])
    .optional()
    .describe("One address or a list; by default udp:127.0.0.1:1161"),
};
