// What must work on every runtime: the core, and an exchange over TCP. It has to end by itself.
import assert from "node:assert/strict";
import process from "node:process";

const prefix = process.argv[2];
const { Channel, PoisonException, par, select, timeout } = await import(`${prefix}lang`);
const { Buffer } = await import(`${prefix}util`);
const { NetChannel, Node } = await import(`${prefix}net`);
const { TCPIPNodeAddress } = await import(`${prefix}net/tcpip`);

async function exchange(input, output) {
  const received = [];
  const sent = Array.from({ length: 2000 }, (_, i) => ({ i, at: new Date(i), tags: new Set(["é"]) }));
  await par(
    async (context) => {
      for (const value of sent) await output.write(value, context);
      output.close();
    },
    async () => {
      for await (const value of input) received.push(value);
    },
  );
  assert.deepEqual(received, sent);
  await assert.rejects(output.write(0), PoisonException);
}

const local = Channel.one2one(new Buffer(2));
assert.equal((await select({ value: local.in(), late: timeout(5) })).key, "late");
await exchange(local.in(), local.out());

const [here, there] = [new Node(), new Node()];
for (const node of [here, there]) await node.init(new TCPIPNodeAddress("127.0.0.1", 0));
const input = NetChannel.net2one({ node: there });
await exchange(input, await NetChannel.one2net(input.getLocation(), { node: here }));
console.log("exchanged");
