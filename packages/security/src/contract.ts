import type { LinkAuthenticator, Service } from "@jcsp/net";
import type { UserID, UserToken } from "./users.js";

/** A question that only a logged-on user can answer. It is plain data, so it can be sent as a message. */
export interface Challenge {
  readonly bytes: Uint8Array;
}

/** A user's answer to one challenge. It is plain data too. */
export interface Response {
  readonly user: string;
  readonly proof: Uint8Array;
}

/** Answers challenges as one user, and accepts answers from any number of permitted users. */
export interface SecurityAuthority {
  /** A random challenge. It can be validated once, by this authority, within 60 s. */
  createChallenge(): Challenge;
  /** Answers as the logged-on user. Throws `AccessDeniedException` if there is none. */
  createResponse(challenge: Challenge): Response;
  /** Whether a permitted user made `response` for `challenge`. Right or wrong, it uses the challenge up. */
  validateResponse(challenge: Challenge, response: Response): boolean;
  /** Replaces the logged-on user. Throws `AccessDeniedException` for another authority's token. */
  logonUser(token: UserToken): void;
  /** Until the next logon no challenge can be answered, so no new link can be made. Open links stay. */
  logoffUser(): void;
  /** Throws `AccessDeniedException` for another authority's ID. */
  permitUserAccess(user: UserID): void;
  /** Also closes that user's links. Throws `AccessDeniedException` for another authority's ID. */
  denyUserAccess(user: UserID): void;
}

/** An authority that can guard a node's links: as `security` in `Node.init`, or as the service of that name. */
export interface SecurityService extends SecurityAuthority, Service, LinkAuthenticator {
  /** The authority's methods alone: it cannot start or stop the service, or make IDs and tokens. */
  getUserObject(): SecurityAuthority;
}
