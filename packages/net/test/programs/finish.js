// Does one thing with the channel at the given location, and then simply ends, without a shutdown.
import { NetChannel, NetChannelLocation, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";

const [task, location] = process.argv.slice(2);
await Node.getInstance().init(new TCPIPNodeAddress("127.0.0.1", 0));
const output = await NetChannel.one2net(NetChannelLocation.parse(location));
const input = NetChannel.net2one();

if (task === "fill") {
  for (let i = 0; i < 200; i++) await output.write({ i, padding: new Uint8Array(100_000) });
  output.close();
} else if (task === "give up") {
  await input.read({ signal: AbortSignal.timeout(20) }).catch(() => {});
} else {
  await output.write(input.getLocation());
  await input.read();
  if (task === "read and exit") process.exit(0);
}
