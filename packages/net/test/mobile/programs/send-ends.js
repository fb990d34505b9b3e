// Sends both ends of a channel, with a value in it, to the location in its argument, and has nothing more to do.
import { NetChannel, NetChannelLocation, Node } from "@jcsp/net";
import { MobileChannelInput, MobileChannelOutput } from "@jcsp/net/mobile";

await Node.getInstance().init();
const input = new MobileChannelInput({ buffer: 1 });
const output = new MobileChannelOutput(input.getLocation());
await output.write("before");
const out = await NetChannel.one2net(NetChannelLocation.parse(process.argv[2]));
await out.write(input);
await out.write(output);
