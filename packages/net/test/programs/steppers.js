// Runs several nodes that step through the barrier at the given location, and prints when each arrives and leaves.
// The times are from the system's monotonic clock, which all processes share.
import { NetBarrierEnd, NetBarrierLocation, Node } from "@jcsp/net";

const [location, nodes, rounds] = process.argv.slice(2);

async function step(_, number) {
  const node = new Node();
  await node.init({ listen: false });
  const barrier = await NetBarrierEnd.netBarrier(NetBarrierLocation.parse(location), 1, { node });
  for (let round = 0; round < Number(rounds); round++) {
    console.log(`arrives ${number} ${round} ${process.hrtime.bigint()}`);
    await barrier.sync();
    console.log(`leaves ${number} ${round} ${process.hrtime.bigint()}`);
  }
  barrier.destroy();
}

await Promise.all(Array.from({ length: Number(nodes) }, step));
