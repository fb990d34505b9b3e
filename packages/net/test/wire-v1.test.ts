// The bytes of version 1 of our link and channel extensions. Released nodes speak them, so they must never change.
import { readFileSync } from "node:fs";
import { watchPoison } from "@jcsp/lang/extend";
import { NetChannel } from "@jcsp/net";
import { expect, test } from "vitest";
import { RAW_RX, RAW_TX, startNode } from "./support/nodes.js";
import { RawPeer } from "./support/raw-peer.js";

const wire = JSON.parse(readFileSync(new URL("fixtures/wire-channels-v1.json", import.meta.url), "utf8"));
const one = Uint8Array.of(1);

async function linkedToVersion1() {
  const node = await startNode();
  const peer = await RawPeer.java(node, wire.nodeID);
  peer.send(wire.hello, wire.settings, wire.keep);
  const settings = await peer.readFrame();
  const recorded = JSON.parse(Buffer.from(wire.settings, "hex").subarray(13).toString());
  expect([settings.type, JSON.parse(String(settings.payload))]).toMatchObject([128, recorded]);
  const hears = async (...names: string[]) => {
    for (const name of names) expect((await peer.readFrame()).hex, name).toBe(wire[name]);
  };
  await hears("keep");
  return { node, hears, says: (...names: string[]) => peer.send(...names.map((name) => wire[name])) };
}

test("a version 1 node writes to us", async () => {
  const { node, hears, says } = await linkedToVersion1();
  const rendezvous = NetChannel.numberedNet2One(5, { node, ...RAW_RX });
  says("send", "retract", "ping");
  await hears("retracted", "pong");
  says("send");
  await rendezvous.startRead();
  rendezvous.destroy();
  await hears("rejectedAfterReading");
  const buffered = NetChannel.numberedNet2One(5, { node, ...RAW_RX, buffer: 2 });
  says("send", "asyncSend");
  await hears("window");
  expect([await buffered.read(), await buffered.read()]).toEqual([one, one]);
  buffered.poison(3);
  await hears("credit", "credit", "inputEnded");
});

test("we write to a version 1 node", async () => {
  const { node, hears, says } = await linkedToVersion1();
  const output = await NetChannel.one2net(node.getLinks()[0].getRemoteNodeID(), 5, { node, ...RAW_TX });
  watchPoison(output, () => {});
  await hears("watch");
  const answered = (answer: string) => hears("send").then(() => says(answer));
  await expect(Promise.all([output.write(one), answered("refused")])).rejects.toMatchObject({ code: "JCSP_DECODE" });

  const controller = new AbortController();
  const aborted = output.write(one, controller);
  controller.abort("enough");
  await hears("send", "retract");
  says("retracted");
  await expect(aborted).rejects.toBe("enough");

  await Promise.all([output.write(one), answered("window")]);
  await output.write(one);
  await hears("asyncSend");
  says("credit", "credit", "inputEnded", "ping");
  await Promise.all([output.flush(), hears("pong")]);
  await expect(output.write(one)).rejects.toMatchObject({ strength: 3 });

  const lost = new Promise((resolve) => node.getLinks()[0].onLost(resolve));
  says("goodbye");
  expect(await lost).toMatchObject({ message: "the peer closed the link: the node has shut down" });
});
