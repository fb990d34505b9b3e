import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";

export const PROOF_BYTES = 32;

/** What a proof is about. Its first field names its purpose, so that a proof for one purpose is useless for another. */
export type Statement = readonly (string | Uint8Array)[];

/** HMAC-SHA-256 of the fields, each after its length, so that no two statements have the same bytes. */
export function sign(key: Uint8Array, statement: Statement): Uint8Array {
  const mac = hmac.create(sha256, key);
  for (const field of statement) {
    const bytes = typeof field === "string" ? new TextEncoder().encode(field) : field;
    const length = new Uint8Array(4);
    new DataView(length.buffer).setUint32(0, bytes.length);
    mac.update(length).update(bytes);
  }
  return mac.digest();
}

/** Looks at every byte, so that the time taken says nothing of where a wrong proof differs. */
export function verify(key: Uint8Array, statement: Statement, proof: Uint8Array): boolean {
  const expected = sign(key, statement);
  let difference = proof.length ^ PROOF_BYTES;
  for (let i = 0; i < PROOF_BYTES; i++) difference |= (expected[i] as number) ^ (proof[i] ?? 0);
  return difference === 0;
}

export function randomBytes(count: number): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(count));
}
