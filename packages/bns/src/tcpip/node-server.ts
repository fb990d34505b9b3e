import { CNS, type NameServerAddresses, type NameServerOptions } from "@jcsp/cns";
import { SERVER_OPTIONS } from "@jcsp/cns/extend";
import { TCPIPNodeFactory } from "@jcsp/cns/tcpip";
import { checkOptions } from "@jcsp/lang/extend";
import type { Node, NodeAddress, NodeKey, NodeOptions, OnNode } from "@jcsp/net";
import { nodeOf } from "@jcsp/net/extend";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { BNS } from "../bns.js";

export interface TCPIPNodeServerOptions extends NameServerOptions, OnNode {
  /** Where to listen: one address or several, of any protocols. Default 127.0.0.1:7890. */
  readonly address?: NameServerAddresses | undefined;
  /** For `Node.init`: `security`, `settings`, `heartbeatTimeout` and so on. */
  readonly nodeOptions?: NodeOptions | undefined;
}

/** A node that runs a CNS and a BNS. It keeps the program alive until it is stopped. */
export class TCPIPNodeServer implements AsyncDisposable {
  /** Unlocks the managers of the server's node. */
  readonly key: NodeKey;

  private constructor(key: NodeKey) {
    this.key = key;
  }

  /** Initialises the node and starts both servers. No client is let in until then, and a failure leaves nothing. */
  static async start(options: TCPIPNodeServerOptions = {}): Promise<TCPIPNodeServer> {
    checkOptions("TCPIPNodeServer.start", options, ["address", "node", "nodeOptions", ...SERVER_OPTIONS]);
    const { address, node: _, nodeOptions, ...serverOptions } = options;
    async function initNode(node: Node, given: NodeOptions): Promise<NodeKey> {
      const key = await node.init(
        address ?? new TCPIPNodeAddress("127.0.0.1", TCPIPNodeFactory.DEFAULT_CNS_PORT),
        given,
      );
      await CNS.install(key, serverOptions);
      await BNS.install(key, serverOptions);
      return key;
    }
    return new TCPIPNodeServer(await nodeOf(options).init({ initNode }, nodeOptions));
  }

  get node(): Node {
    return this.key.node;
  }

  /** The first address that the server listens on, with the port that it was given. */
  getAddress(): NodeAddress {
    return this.node.getNodeID().getNodeAddress();
  }

  getAddresses(): NodeAddress[] {
    return this.node.getNodeID().getAddresses();
  }

  /** Shuts the node down. */
  async stop(): Promise<void> {
    if (this.node.verifyKey(this.key)) await this.node.shutdown();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}
