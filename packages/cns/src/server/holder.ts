import { newSecret } from "../name/key.js";
import type { Revoked } from "../protocol/messages.js";

/** One client, as the owner of names. It lasts as long as the client's link. */
export class Holder {
  readonly session: string = newSecret();
  readonly nodeID: string;
  readonly onRevoked: (notice: Revoked) => void;
  /** The names that are, or may be, this client's. */
  readonly ids = new Set<string>();
  /** Claims of further names that are on their way to the store. */
  claiming = 0;
  /** The present logon. A dismissed client has none, but keeps its names so that it can move them elsewhere. */
  logon: object | undefined;
  /** The client has gone, and its names are being freed. */
  ended = false;

  constructor(nodeID: string, onRevoked: (notice: Revoked) => void) {
    this.nodeID = nodeID;
    this.onRevoked = onRevoked;
  }
}
