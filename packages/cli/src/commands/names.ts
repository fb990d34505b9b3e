import { BNS } from "@jcsp/bns";
import { CNS, type NameRecord } from "@jcsp/cns";
import { printable } from "@jcsp/net/extend";
import { type ClientFlags, joinNetwork } from "../network/join.js";
import { print, table } from "../output.js";

interface Entry extends NameRecord {
  readonly kind: "channel" | "connection" | "barrier";
}

export async function names(flags: ClientFlags & { readonly json?: boolean }): Promise<void> {
  await using node = await joinNetwork(flags, null, {});
  const entries: Entry[] = [];
  for await (const record of CNS.names({ node })) {
    entries.push({ kind: record.location?.startsWith("nconnl:") ? "connection" : "channel", ...record });
  }
  for await (const record of BNS.names({ node })) entries.push({ kind: "barrier", ...record });
  entries.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));

  if (flags.json) return print(`${JSON.stringify(entries, null, 2)}\n`);
  if (entries.length === 0) return print("No names are registered.\n");
  const row = ({ name, kind, level, holder, location }: Entry): string[] => {
    const where = location === null ? "(leased)" : holder.getNodeAddress().getAddress();
    return [name, kind, String(level), where].map(printable);
  };
  await print(table([["NAME", "KIND", "LEVEL", "HOLDER"], ...entries.map(row)]));
}
