import type { Link, LinkExchange, ServiceSettings } from "@jcsp/net";
import { CHALLENGE_BYTES, ChallengeBook } from "./challenges.js";
import type { Challenge, Response, SecurityAuthority, SecurityService } from "./contract.js";
import { AccessDeniedException } from "./errors.js";
import { authenticate, type Scheme } from "./exchange.js";
import { randomBytes, type Statement, sign, verify } from "./proof.js";
import { type Credentials, checkUserName, isUserName, UserID, UserToken } from "./users.js";

/**
 * What both authorities do. They differ only in where a user's key comes from.
 * Keys are held in private fields alone, where neither `util.inspect` nor JSON finds them.
 */
export abstract class KeyedAuthority implements SecurityService {
  readonly #scheme: Scheme;
  readonly #challenges = new ChallengeBook();
  /** Every ID that this authority has made, with its key if it has one. */
  readonly #ids = new WeakMap<UserID, Uint8Array | undefined>();
  readonly #tokens = new WeakMap<UserToken, Credentials>();
  readonly #permitted = new Map<string, Uint8Array>();
  readonly #denied = new Set<string>();
  /** The user of each link, on any node, from the moment that its response is accepted. */
  readonly #links = new Map<Link, string>();
  /** Checked in place of an unknown user's key, so that the time taken does not tell who is known. */
  readonly #decoy = randomBytes(32);
  #current: Credentials | undefined;
  #running = false;
  #userObject: SecurityAuthority | undefined;

  /** @internal */
  protected constructor(scheme: Scheme) {
    this.#scheme = scheme;
  }

  abstract init(settings: ServiceSettings): boolean;

  start(): boolean {
    this.#running = true;
    return true;
  }

  /** A node whose `security` service is stopped refuses every new link. */
  stop(): boolean {
    this.#running = false;
    return true;
  }

  isRunning(): boolean {
    return this.#running;
  }

  getUserObject(): SecurityAuthority {
    this.#userObject ??= Object.freeze({
      createChallenge: this.createChallenge.bind(this),
      createResponse: this.createResponse.bind(this),
      validateResponse: this.validateResponse.bind(this),
      logonUser: this.logonUser.bind(this),
      logoffUser: this.logoffUser.bind(this),
      permitUserAccess: this.permitUserAccess.bind(this),
      denyUserAccess: this.denyUserAccess.bind(this),
    });
    return this.#userObject;
  }

  /** Throws `AccessDeniedException` for another authority's ID. */
  createUserToken(user: UserID): UserToken {
    const credentials = this.#credentialsOf(user);
    const token = new UserToken(user);
    this.#tokens.set(token, credentials);
    return token;
  }

  logonUser(token: UserToken): void {
    const credentials = this.#tokens.get(token);
    if (credentials === undefined) throw new AccessDeniedException("that is not a token of this authority's");
    this.#current = credentials;
  }

  logoffUser(): void {
    this.#current = undefined;
  }

  permitUserAccess(user: UserID): void {
    const { name, key } = this.#credentialsOf(user);
    this.#permitted.set(name, key);
    this.#denied.delete(name);
  }

  denyUserAccess(user: UserID): void {
    const { name } = this.#own(user);
    if (this.#permitted.delete(name)) this.#denied.add(name);
    for (const [link, linked] of this.#links) {
      if (linked === name) link.close(`access denied: user ${JSON.stringify(name)} is no longer permitted`);
    }
  }

  createChallenge(): Challenge {
    return { bytes: this.#challenges.issue() };
  }

  createResponse(challenge: Challenge): Response {
    if (!isChallenge(challenge)) throw new TypeError("createResponse takes what createChallenge gave");
    return this.#respond(this.#statementOf(challenge));
  }

  validateResponse(challenge: Challenge, response: Response): boolean {
    return (
      isChallenge(challenge) && this.#faultIn(response, challenge.bytes, this.#statementOf(challenge)) === undefined
    );
  }

  /** The node calls this for each connection. */
  async authenticateLink(exchange: LinkExchange): Promise<UserID> {
    const { link } = exchange;
    const challenge = this.#challenges.issue();
    const name = await authenticate(exchange, {
      scheme: this.#scheme,
      challenge,
      respond: (statement) => this.#respond(statement),
      admit: (statement, response) => {
        const fault = this.#faultIn(response, challenge, statement);
        if (fault !== undefined) throw new AccessDeniedException(fault);
        // In the same step as the check, so that a denial during the rest of the handshake finds the link.
        this.#links.set(link, response.user);
        link.onLost(() => this.#links.delete(link));
      },
    });
    return this.issueID(name, undefined);
  }

  toString(): string {
    const user = this.#current === undefined ? "nobody" : JSON.stringify(this.#current.name);
    return `${this.#scheme} (${user} logged on, ${this.#permitted.size} permitted)`;
  }

  /** @internal The key of a user whose ID has none. */
  protected abstract knownKey(name: string): Uint8Array | undefined;

  /** @internal */
  protected issueID(name: string, key: Uint8Array | undefined): UserID {
    const user = new UserID(checkUserName(name), this);
    this.#ids.set(user, key);
    return user;
  }

  #own(user: UserID): UserID {
    if (this.#ids.has(user)) return user;
    throw new AccessDeniedException("that is not a user ID of this authority's: make one with its createUserID");
  }

  #credentialsOf(user: UserID): Credentials {
    const { name } = this.#own(user);
    const key = this.#ids.get(user) ?? this.knownKey(name);
    if (key !== undefined) return { name, key };
    throw new AccessDeniedException(`no secret is known for user ${JSON.stringify(name)}: give it to createUserID`);
  }

  #statementOf(challenge: Challenge): Statement {
    return ["JCSP response 1", challenge.bytes];
  }

  #respond(statement: Statement): Response {
    if (this.#current === undefined) throw new AccessDeniedException("no user is logged on to this node's authority");
    const { name, key } = this.#current;
    return { user: name, proof: sign(key, [...statement, name]) };
  }

  /** Uses the challenge up, and returns why the response is refused, if it is. */
  #faultIn(response: Response, challenge: Uint8Array, statement: Statement): string | undefined {
    const wellFormed = isUserName(response?.user) && response.proof instanceof Uint8Array;
    const key = wellFormed ? this.#permitted.get(response.user) : undefined;
    const signed = wellFormed && verify(key ?? this.#decoy, [...statement, response.user], response.proof);
    const stale = this.#challenges.use(challenge, signed);
    if (stale !== undefined || (signed && key !== undefined)) return stale;
    if (!wellFormed) return "the response is malformed";
    const user = `user ${JSON.stringify(response.user)}`;
    if (key === undefined)
      return this.#denied.has(response.user) ? `${user} has been denied` : `${user} is not permitted`;
    return `the response of ${user} is wrong: it was made with another secret, or for another connection`;
  }
}

function isChallenge(challenge: Challenge): boolean {
  return challenge?.bytes instanceof Uint8Array && challenge.bytes.length === CHALLENGE_BYTES;
}
