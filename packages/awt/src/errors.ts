import { JCSPError } from "@jcsp/lang";

/** A component was sent a message that it does not take, or could not apply. */
export class ConfigureError extends JCSPError {
  override readonly name: string = "ConfigureError";
  override readonly code: string = "JCSP_BAD_CONFIGURE";
}

/** The tables given to an `ActiveButtonControl` do not agree with each other. */
export class BadArguments extends JCSPError {
  override readonly name: string = "BadArguments";
  override readonly code: string = "JCSP_BAD_ARGUMENTS";
}
