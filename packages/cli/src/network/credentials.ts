import { readFileSync } from "node:fs";
import type { LinkAuthenticator } from "@jcsp/net";
import type { TLSSettings } from "@jcsp/net/tcpip";
import { SharedSecretSecurityAuthority } from "@jcsp/security";

/** They hold paths and never a secret, which any user of the machine could read from the command line. */
export interface SecurityFlags {
  readonly secretFile?: string | undefined;
  readonly user: string;
  readonly usersFile?: string | undefined;
  readonly tls?: boolean | undefined;
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
  readonly tlsCa?: string | undefined;
  readonly tlsClientCerts?: boolean | undefined;
}

const USERS_FILE_VERSION = 1;

/** A text file, as any editor or shell may have saved it. */
function readText(flag: string, path: string): string {
  try {
    const bytes = readFileSync(path);
    const mark = bytes.toString("hex", 0, 2);
    const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`${flag}: cannot read ${path} as text: ${(cause as Error).message}`, { cause });
  }
}

function readUsers(path: string): [string, string][] {
  const text = readText("--users-file", path);
  let file: { version?: unknown; users?: unknown } | null = null;
  try {
    file = JSON.parse(text);
  } catch {
    // The parser's message quotes the text, secrets and all.
  }
  if (typeof file?.version === "number" && file.version > USERS_FILE_VERSION) {
    throw new Error(`--users-file: ${path} is of version ${file.version}, which needs a later jcsp`);
  }
  const users = file?.version === USERS_FILE_VERSION && !Array.isArray(file.users) ? file.users : undefined;
  const entries = typeof users === "object" && users !== null ? Object.entries(users) : undefined;
  if (entries?.every(([, secret]) => typeof secret === "string")) return entries;
  throw new Error(`--users-file: ${path} must be JSON of the form { "version": 1, "users": { "NAME": "SECRET" } }`);
}

/** Undefined if no secret has been given. An empty one is refused, as it is most likely an unset variable. */
export function authorityOf({ secretFile, user, usersFile }: SecurityFlags): LinkAuthenticator | undefined {
  const secret = (secretFile === undefined ? process.env.JCSP_SECRET : readText("--secret-file", secretFile))?.trim();
  if (secret === undefined) {
    if (usersFile === undefined) return undefined;
    throw new Error("--users-file needs this node's own secret too: give --secret-file, or set JCSP_SECRET");
  }
  const permitted = new Map([[user, secret], ...(usersFile === undefined ? [] : readUsers(usersFile))]);
  return new SharedSecretSecurityAuthority({ user, secret, permitted });
}

/** Undefined if no flag asks for TLS. */
export function tlsSettingsOf({ tls, tlsCert, tlsKey, tlsCa, tlsClientCerts }: SecurityFlags): TLSSettings | undefined {
  if (!(tls || tlsCert || tlsKey || tlsCa || tlsClientCerts)) return undefined;
  if ((tlsCert === undefined) !== (tlsKey === undefined)) throw new Error("--tls-cert and --tls-key go together");
  if (tlsClientCerts && tlsCa === undefined)
    throw new Error("--tls-client-certs needs --tls-ca, to check them against");
  const read = (flag: string, path: string | undefined): string | undefined => path && readText(flag, path);
  return {
    cert: read("--tls-cert", tlsCert),
    key: read("--tls-key", tlsKey),
    ca: read("--tls-ca", tlsCa),
    requestCert: tlsClientCerts === true,
  };
}
