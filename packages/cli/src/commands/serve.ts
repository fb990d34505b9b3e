import { once } from "node:events";
import { TCPIPNodeServer } from "@jcsp/bns/tcpip";
import { Node, type NodeAddress, type ProtocolSettings } from "@jcsp/net";
import { printable } from "@jcsp/net/extend";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { interruption } from "../interrupt.js";
import { authorityOf, type SecurityFlags, tlsSettingsOf } from "../network/credentials.js";
import { addressToListenOn } from "../network/join.js";
import { print } from "../output.js";

export interface ServeFlags extends SecurityFlags {
  readonly host: string;
  readonly port: number;
  readonly ws?: number;
  readonly origin?: string[];
  readonly insecure?: boolean;
  readonly verbose?: boolean;
}

/** Runs until it is interrupted, which is its normal end. */
export async function serve(flags: ServeFlags): Promise<void> {
  const interrupted = interruption();
  const security = authorityOf(flags);
  const { addresses, settings } = listenersOf(flags);
  if (security === undefined && !flags.insecure) refuseExposed(addresses);

  await using node = new Node();
  if (flags.verbose) {
    node.setLog(process.stderr);
    node.setErr(process.stderr);
  }
  await TCPIPNodeServer.start({ node, address: addresses, nodeOptions: { security, settings } });
  const places = node.getNodeID().getAddresses().map(placeOf);
  await print(`Name server listening on ${places.join(" and ")}\n`);
  if (!interrupted.aborted) await once(interrupted, "abort");
}

function listenersOf(flags: ServeFlags): { addresses: NodeAddress[]; settings: (ProtocolSettings | undefined)[] } {
  const tls = tlsSettingsOf(flags);
  const addresses = [addressToListenOn(flags.host, flags.port, tls)];
  if (flags.ws === undefined) {
    if (flags.origin !== undefined) throw new Error("--origin needs --ws");
    return { addresses, settings: [tls] };
  }
  const url = new WebSocketNodeAddress(flags.host, flags.ws).getAddress();
  addresses.push(new WebSocketNodeAddress(tls === undefined ? url : url.replace("ws:", "wss:")));
  return { addresses, settings: [tls, { origins: flags.origin, tls }] };
}

function refuseExposed(addresses: readonly NodeAddress[]): void {
  const exposed = addresses.find((address) => address.isExposed());
  if (exposed === undefined) return;
  throw new Error(
    `${placeOf(exposed)} is beyond loopback, where anyone could take or change names: give --secret-file, set JCSP_SECRET, or pass --insecure`,
  );
}

/** An address as the other commands take it. */
function placeOf(address: NodeAddress): string {
  return printable((address.getProtocol() === "tls" ? "tls://" : "") + address.getAddress());
}
