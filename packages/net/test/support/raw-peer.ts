import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { LinkFactory, type Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { expect, onTestFinished } from "vitest";
import { addressOf } from "./nodes.js";

/** The nine bytes with which our nodes offer their extensions. */
export const OFFER = "194a43535000000001";
const OUR_MARK = 1245926224;

let peers = 0;
export const javaID = (address = "127.0.0.1:1") => `1797644940067-${++peers}-495053715--tcpip\\\\${address}`;
/** The ID of a node of ours. A real node's begins with the time, so the first is always lower and the second higher. */
export const ourID = (lowest = true) => `${lowest ? 1 : 9}-${++peers}-${OUR_MARK}--tcpip\\\\127.0.0.1:1`;

export function utf(text: string) {
  const bytes = Buffer.from(text);
  return Buffer.concat([Buffer.from([bytes.length >> 8, bytes.length & 0xff]), bytes]);
}

export function frame(type: number, attr1: number, attr2: number, payload?: Uint8Array | string) {
  const body = payload === undefined ? undefined : Buffer.from(payload);
  const header = Buffer.alloc(body ? 13 : 9);
  header[0] = type;
  header.writeInt32BE(attr1, 1);
  header.writeInt32BE(attr2, 5);
  if (body) header.writeInt32BE(body.length, 9);
  return body ? Buffer.concat([header, body]) : header;
}

export function capture(name: string) {
  return JSON.parse(readFileSync(new URL(`../fixtures/captures/${name}.json`, import.meta.url), "utf8"));
}

/** The far end of a real socket, driven byte by byte. */
export class RawPeer {
  readonly socket: Socket;
  readonly closed: Promise<unknown>;
  unread = Buffer.alloc(0);
  #ended = false;
  #wake = () => {};

  constructor(socket: Socket) {
    this.socket = socket.setNoDelay(true).on("error", () => {});
    socket.on("data", (chunk) => {
      this.unread = Buffer.concat([this.unread, chunk]);
      this.#wake();
    });
    this.closed = new Promise((resolve) => socket.on("close", resolve)).then(() => {
      this.#ended = true;
      this.#wake();
    });
    onTestFinished(() => void socket.destroy());
  }

  static async connect(node: Node) {
    const socket = connect(addressOf(node).getPort(), "127.0.0.1");
    await once(socket, "connect");
    return new RawPeer(socket);
  }

  /** Listens on a free port. `accepted` gives the first connection. */
  static async listen() {
    const server = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const address = new TCPIPNodeAddress("127.0.0.1", (server.address() as AddressInfo).port);
    return { address, server, accepted: once(server, "connection").then(([socket]) => new RawPeer(socket)) };
  }

  /** Dials `node` as Java does. */
  static async java(node: Node, id = javaID()) {
    const peer = await RawPeer.connect(node);
    peer.send(utf(id));
    if ((await peer.readText()) !== "OK") throw new Error("the node did not say OK");
    await peer.readText();
    await peer.expectOffer();
    return peer;
  }

  /** Lets `node` dial a peer that answers as Java does. */
  static async dialledJava(node: Node) {
    const { address, accepted } = await RawPeer.listen();
    const linking = LinkFactory.getLink(address, { node });
    const peer = await accepted;
    await peer.readText();
    peer.send(utf("OK"), utf(javaID(address.getAddress())));
    await peer.expectOffer();
    return { peer, id: (await linking).getRemoteNodeID() };
  }

  /** Dials `node` as one of our own nodes, of version 1, does. */
  static async ours(node: Node, settings = {}) {
    const peer = await RawPeer.java(node, ourID(false));
    peer.send(OFFER, frame(128, -1, -1, JSON.stringify(settings)), frame(28, 1, -1));
    await peer.readFrame();
    await peer.readFrame();
    return peer;
  }

  send(...parts: (Uint8Array | string)[]) {
    this.socket.write(Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "hex") : part))));
  }

  async read(count: number) {
    while (this.unread.length < count) {
      if (this.#ended) throw new Error("the node closed the connection");
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return bytes;
  }

  async readText() {
    return (await this.read((await this.read(2)).readUInt16BE())).toString();
  }

  async readFrame() {
    const header = await this.read(9);
    const [type, attr1, attr2] = [header[0], header.readInt32BE(1), header.readInt32BE(5)];
    const hasPayload = type === 1 || type === 13 || type >= 128;
    const payload = hasPayload ? await this.read((await this.read(4)).readInt32BE()) : undefined;
    return { type, attr1, attr2, payload, hex: frame(type, attr1, attr2, payload).toString("hex") };
  }

  async expectOffer() {
    const offer = (await this.read(9)).toString("hex");
    if (offer !== OFFER) throw new Error(`expected the offer, not ${offer}`);
  }

  /** Resolves once the node has handled everything sent so far. Returns the frames that it sent meanwhile. */
  async roundTrip() {
    this.send(frame(1, 0x7ffffffe, 0x7ffffffe, ""));
    const frames: string[] = [];
    for (let next = await this.readFrame(); next.attr1 !== 0x7ffffffe; next = await this.readFrame()) {
      frames.push(next.hex);
    }
    return frames;
  }
}

/** Plays the other JVM. Each call takes the next steps: it sends that JVM's, and checks ours byte for byte. */
export function player(name: string, peer: RawPeer, us: "a" | "b") {
  const steps = [...capture(name).steps];
  return {
    async play(count = steps.length) {
      for (const step of steps.splice(0, count)) {
        if (step.from === us) expect((await peer.readFrame()).hex, step.means).toBe(step.hex);
        else peer.send(step.hex);
      }
    },
    async nothingMore() {
      expect(await peer.roundTrip()).toEqual([]);
    },
    steps,
  };
}
