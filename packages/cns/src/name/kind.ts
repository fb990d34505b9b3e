/** One name space, with a server of its own. Channels have one and barriers another. */
export interface NameKind {
  /** What messages call a thing with such a name, and the name space in a store: "channel". Lower-case letters. */
  readonly noun: string;
  /** The channel number at which the server listens. */
  readonly number: number;
  /** The only kind of location that Java's server and clients can read: "ncl". */
  readonly javaScheme: string;
  /** Which field of Java's reply to a resolve holds the location. */
  readonly javaResult: "first" | "second";
}

export const CHANNEL_NAMES: NameKind = { noun: "channel", number: 1, javaScheme: "ncl", javaResult: "first" };
