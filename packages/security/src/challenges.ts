import { PROOF_BYTES, randomBytes, sign, verify } from "./proof.js";

const RANDOM_BYTES = 32;
const SEALED_BYTES = RANDOM_BYTES + 16;
export const CHALLENGE_BYTES: number = SEALED_BYTES + PROOF_BYTES;
const LIFETIME_MS = 60_000;
/** Forgetting a wrongly answered challenge only allows it another try, which a fresh challenge would allow too. */
const MAX_FAILURES_KEPT = 10_000;

/**
 * Issues challenges, and lets each be used once within its lifetime.
 *
 * A challenge carries its own time under this book's seal, so nothing is kept for one that is outstanding: strangers
 * who ask for many can neither fill a table nor push another's out. Only used ones are kept, until they have expired.
 */
export class ChallengeBook {
  readonly #sealKey = randomBytes(32);
  /** When each was used, oldest first. */
  readonly #answered = new Map<string, number>();
  readonly #failed = new Map<string, number>();

  issue(): Uint8Array {
    const challenge = new Uint8Array(CHALLENGE_BYTES);
    challenge.set(randomBytes(RANDOM_BYTES));
    const times = new DataView(challenge.buffer, RANDOM_BYTES);
    times.setFloat64(0, Math.floor(performance.now()));
    times.setFloat64(8, Date.now());
    challenge.set(sign(this.#sealKey, [challenge.subarray(0, SEALED_BYTES)]), SEALED_BYTES);
    return challenge;
  }

  /** Uses `challenge` up. Returns why it was no longer good, if so. */
  use(challenge: Uint8Array, answeredRightly: boolean): string | undefined {
    const sealed = challenge.slice(0, SEALED_BYTES);
    if (!verify(this.#sealKey, [sealed], challenge.subarray(SEALED_BYTES)))
      return "the challenge is not this authority's";
    const now = performance.now();
    const times = new DataView(sealed.buffer, sealed.byteOffset + RANDOM_BYTES);
    // One clock stands still while the machine sleeps, and the other can be set back.
    const age = Math.max(now - times.getFloat64(0), Date.now() - times.getFloat64(8));
    if (age > LIFETIME_MS) return `the challenge has expired (it is good for ${LIFETIME_MS / 1000} s)`;
    const id = String.fromCharCode(...sealed.subarray(0, RANDOM_BYTES));
    if (this.#answered.has(id) || this.#failed.has(id)) return "the challenge has been used already";
    forget(this.#answered, now, Infinity);
    forget(this.#failed, now, MAX_FAILURES_KEPT);
    (answeredRightly ? this.#answered : this.#failed).set(id, now);
    return undefined;
  }
}

function forget(used: Map<string, number>, now: number, most: number): void {
  for (const [id, when] of used) {
    if (now - when <= LIFETIME_MS && used.size < most) return;
    used.delete(id);
  }
}
