// Answers on the channel that comes with each order.
import { NetChannel } from "@jcsp/net";
import { joinParent } from "@jcsp/net/worker";

await joinParent();
const orders = NetChannel.numberedNet2One(10);
NetChannel.numberedNet2One(11);

for await (const { reply, value, end } of orders) {
  if (end === "throw") throw new RangeError("thrown");
  if (end === "reject") void Promise.reject(new RangeError("rejected"));
  else if (end === "close") close();
  else await (await NetChannel.one2net(reply)).write(value);
}
