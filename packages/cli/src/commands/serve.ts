import { once } from "node:events";
import { BNS, BNSService } from "@jcsp/bns";
import { TCPIPNodeServer, type TCPIPNodeServerOptions } from "@jcsp/bns/tcpip";
import { CNS, CNSService, type NameServerOptions, type NameStore } from "@jcsp/cns";
import { Node, type NodeAddress, type NodeKey, type NodeOptions, type Service, type ServiceClass } from "@jcsp/net";
import { printable } from "@jcsp/net/extend";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { SharedSecretSecurityAuthority, SimpleSecurityAuthority } from "@jcsp/security";
import { interruption } from "../interrupt.js";
import { authorityOf, type SecurityFlags, tlsSettingsOf } from "../network/credentials.js";
import { addressToListenOn } from "../network/join.js";
import { print } from "../output.js";

export interface ServeFlags extends SecurityFlags {
  readonly host: string;
  readonly port: number;
  readonly ws?: number;
  readonly origin?: string[];
  readonly etcd?: string[];
  readonly etcdPrefix?: string;
  readonly config?: string;
  readonly insecure?: boolean;
  readonly verbose?: boolean;
}

/** Where the server would listen, known before it does. */
interface Plan {
  readonly addresses: readonly NodeAddress[];
  /** Whether a configuration file brings security of its own. */
  readonly secure?: boolean;
  readonly source: Pick<TCPIPNodeServerOptions, "address" | "factory">;
  readonly settings?: NodeOptions["settings"];
}

/** Runs until it is interrupted, which is its normal end. */
export async function serve(flags: ServeFlags): Promise<void> {
  const interrupted = interruption();
  const store = await storeOf(flags);
  const plan = flags.config === undefined ? planOf(flags) : await planFrom(flags.config, store);
  // A file's own security service reads JCSP_SECRET itself. Secrets given in files as well are an error, from `init`.
  const fromFiles = flags.secretFile !== undefined || flags.usersFile !== undefined;
  const security = plan.secure && !fromFiles ? undefined : authorityOf(flags);
  if (security === undefined && !plan.secure && !flags.insecure) refuseExposed(plan.addresses);

  await using node = new Node();
  if (flags.verbose) {
    node.setLog(process.stderr);
    node.setErr(process.stderr);
  }
  await TCPIPNodeServer.start({ ...plan.source, node, store, nodeOptions: { security, settings: plan.settings } });
  const places = node.getNodeID().getAddresses().map(placeOf);
  await print(`Name server listening on ${places.join(" and ")}\n`);
  if (!interrupted.aborted) await once(interrupted, "abort");
}

async function storeOf({ etcd, etcdPrefix }: ServeFlags): Promise<NameStore | undefined> {
  if (etcd !== undefined) return new (await import("@jcsp/etcd")).EtcdNameStore(etcd, { prefix: etcdPrefix });
  if (etcdPrefix !== undefined) throw new Error("--etcd-prefix needs --etcd");
  return undefined;
}

/** The services that a file may name are given to it, so that its folder need not have the packages. */
async function planFrom(file: string, store: NameStore | undefined): Promise<Plan> {
  const { XMLNodeFactory } = await import("@jcsp/net/config");
  const onStore = (Server: new (key: NodeKey, options: NameServerOptions) => Service): ServiceClass =>
    class extends Server {
      constructor(key: NodeKey) {
        super(key, { store });
      }
    };
  const authorities = { SharedSecretSecurityAuthority, SimpleSecurityAuthority };
  const classes = { CNS: onStore(CNS), BNS: onStore(BNS), CNSService, BNSService, ...authorities };
  const onWarning = (message: string): void => console.error(`jcsp: warning: ${printable(message)}`);
  const factory = new XMLNodeFactory(file, { classes, onWarning });
  const { addresses, secure } = await factory.describe();
  if (addresses.length === 0) throw new Error(`${file} has no ADDRESS for the name server to listen on`);
  return { addresses, secure, source: { factory } };
}

function planOf(flags: ServeFlags): Plan {
  const tls = tlsSettingsOf(flags);
  const addresses = [addressToListenOn(flags.host, flags.port, tls)];
  if (flags.ws === undefined) {
    if (flags.origin !== undefined) throw new Error("--origin needs --ws");
    return { addresses, source: { address: addresses }, settings: [tls] };
  }
  const url = new WebSocketNodeAddress(flags.host, flags.ws).getAddress();
  addresses.push(new WebSocketNodeAddress(tls === undefined ? url : url.replace("ws:", "wss:")));
  return { addresses, source: { address: addresses }, settings: [tls, { origins: flags.origin, tls }] };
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
