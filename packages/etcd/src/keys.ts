/** The keys in one folder. */
export class KeyRange {
  readonly #folder: string;
  readonly all: { readonly key: Buffer; readonly range_end: Buffer };

  /** `path` has no slash at its end. */
  constructor(path: string) {
    this.#folder = `${path}/`;
    // "0" is the character after "/".
    this.all = { key: Buffer.from(this.#folder), range_end: Buffer.from(`${path}0`) };
  }

  keyOf(id: string): Buffer {
    return Buffer.from(this.#folder + id);
  }

  idOf(key: Buffer): string {
    return key.subarray(this.all.key.length).toString();
  }
}
