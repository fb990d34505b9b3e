import { JCSPNetworkException } from "@jcsp/net";

/** An authority refused a user, or was given an ID or a token that is not its own. */
export class AccessDeniedException extends JCSPNetworkException {
  override readonly name: string = "AccessDeniedException";

  constructor(message: string, options?: ErrorOptions) {
    super(message, { ...options, code: "JCSP_ACCESS_DENIED" });
  }
}
