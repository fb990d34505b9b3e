// A link protocol of your own needs only a byte stream. This one runs over Unix domain sockets.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { par } from "@jcsp/lang";
import {
  type DialContext,
  Link,
  type LinkServer,
  type ListenContext,
  NetChannel,
  Node,
  NodeAddress,
  ProtocolID,
} from "@jcsp/net";
import { socketStream } from "@jcsp/net/tcpip";

class UnixProtocolID extends ProtocolID {
  readonly name = "unix";

  parse(path: string): NodeAddress {
    return new UnixNodeAddress(path);
  }
}

class UnixNodeAddress extends NodeAddress {
  constructor(readonly path: string) {
    super();
  }

  getProtocolID(): ProtocolID {
    return new UnixProtocolID();
  }

  getAddress(): string {
    return this.path;
  }

  async createLink({ signal }: DialContext): Promise<Link> {
    const socket = connect(this.path);
    const link = new Link(socketStream(socket, { peer: this.path }));
    await once(socket, "connect", { signal });
    return link;
  }

  async createLinkServer(context: ListenContext): Promise<LinkServer> {
    const server = createServer((socket) => context.accept(new Link(socketStream(socket, { peer: "a local client" }))));
    await once(server.listen(this.path).unref(), "listening");
    return { address: this, close: () => void server.close() };
  }
}

await using reader = new Node();
await using writer = new Node();
await reader.init(new UnixNodeAddress(join(tmpdir(), `jcsp-${process.pid}-reader.sock`)));
await writer.init(new UnixNodeAddress(join(tmpdir(), `jcsp-${process.pid}-writer.sock`)));

const input = NetChannel.net2one<string>({ node: reader });
const output = await NetChannel.one2net<string>(input.getLocation(), { node: writer });
await par(
  () => output.write(`hello over ${output.getLocation().getNodeAddress().getProtocol()}`),
  async () => console.log(await input.read()),
);
