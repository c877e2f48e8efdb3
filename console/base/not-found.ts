import { InputError } from "../../support/errors.js";

/** The device, fault or card that was named is not there. */
export class NotFound extends InputError {}
