import { Channel, par } from "@jcsp/lang";

const ping = Channel.one2one({ name: "ping" });
const pong = Channel.one2one({ name: "pong" });

await par(
  async function alice() {
    await ping.out().write(1);
    await pong.in().read();
  },
  async function bob() {
    await pong.out().write(2);
    await ping.in().read();
  },
);
