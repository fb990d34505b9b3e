// A node that does what its parent writes to channel 10, and answers on the parent's channel 11.
import { NetChannel } from "@jcsp/net";
import { joinParent, spawnNode } from "@jcsp/net/worker";

const parent = await joinParent();
const orders = NetChannel.numberedNet2One(10);
const inbox = NetChannel.numberedNet2One(12);
const answers = await NetChannel.one2net(parent, 11);

const skills = {
  echo: (value) => value,
  take: () => inbox.read(),
  async send(nodeID, value) {
    await (await NetChannel.one2net(nodeID, 12)).write(value);
  },
  spawn: async () => (await spawnNode(import.meta.url)).nodeID,
  block: (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
  exit: (code) => process.exit(code),
  crash: () => new Promise(() => setTimeout(() => JSON.parse("{"))),
};

for await (const [skill, ...args] of orders) {
  try {
    await answers.write(await skills[skill](...args));
  } catch (error) {
    await answers.write(error);
  }
}
