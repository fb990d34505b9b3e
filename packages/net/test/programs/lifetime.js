// Makes one end, prints its location and uses it once. It never shuts down, so it ends when nothing keeps it alive.
import { once } from "node:events";
import { NetBarrierEnd, NetConnection, NetConnectionLocation, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";

await Node.getInstance().init(new TCPIPNodeAddress("127.0.0.1", 0));

function publish(end) {
  console.log(String(end.getLocation()));
  return end;
}

const tasks = {
  sync: () => publish(NetBarrierEnd.netBarrier(1, 1)).sync(),
  offer: () => publish(NetBarrierEnd.netAltingBarrier(1)).sync(),
  serve() {
    const barrier = publish(NetBarrierEnd.netBarrier(0, 1));
    // Listening for a signal does not keep a program alive.
    void once(process, "SIGUSR2").then(() => barrier.destroy());
  },
  async answer() {
    const server = publish(NetConnection.net2one());
    await server.replyAndClose(new Uint8Array(await server.request()));
  },
  async ask() {
    const client = await NetConnection.one2net(NetConnectionLocation.parse(process.argv[3]));
    await client.request("hello");
    console.log(await client.reply());
  },
  async "give up"() {
    const signal = AbortSignal.timeout(20);
    await Promise.allSettled([
      NetBarrierEnd.netBarrier(1, 1).sync({ signal }),
      NetBarrierEnd.netAltingBarrier(1).sync({ signal }),
      NetConnection.net2one().request({ signal }),
    ]);
  },
};
await tasks[process.argv[2]]();
