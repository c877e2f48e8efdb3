import { InputError } from "../../support/errors.js";

/** The device, fault or card that a call names does not exist. */
export class NotFound extends InputError {}
