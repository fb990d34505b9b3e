// A server whose requests each make processes and channels, and abandon some. Prints what is left after each batch.
import { setImmediate as turn } from "node:timers/promises";
import { Channel, ProcessManager, par } from "@jcsp/lang";
import { snapshot } from "@jcsp/lang/debug";

const requests = Channel.any2one({ name: "requests" });
const abandoned = () => Channel.one2one().in().read();

new ProcessManager(async function server() {
  for await (const reply of requests.in()) {
    void abandoned();
    await reply.write(0);
  }
}).start();

async function client() {
  const reply = Channel.one2one();
  await requests.out().write(reply.out());
  await reply.in().read();
}

const batches = [];
for (let batch = 0; batch < 3; batch++) {
  for (let i = 0; i < 2000; i++) {
    void abandoned();
    await par(client);
  }
  for (let i = 0; i < 4; i++) {
    await turn();
    globalThis.gc();
  }
  const { processes, channels, outsideWaits } = snapshot();
  const listed = processes.length + channels.length + outsideWaits.length;
  await turn();
  globalThis.gc();
  batches.push({ listed, heap: process.memoryUsage().heapUsed });
}
console.log(JSON.stringify(batches));
