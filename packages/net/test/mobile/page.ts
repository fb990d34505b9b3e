// Receives a process that holds a mobile input, runs it, and answers with an object of a class of its own.
import * as lang from "@jcsp/lang";
import { NetChannel, Node } from "@jcsp/net";
import { CodeLoadingChannelFilter } from "@jcsp/net/mobile";
import { WebSocketNodeAddress } from "@jcsp/net/ws";

const { FilterRX, FilterTX } = CodeLoadingChannelFilter;

await Node.getInstance().init();
const filter = new FilterRX<{ run(): Promise<number> }>({
  allowUnauthenticated: true,
  imports: { "@jcsp/lang": lang },
});
const jobs = NetChannel.net2one({ filter });
const server = await NetChannel.one2net(new WebSocketNodeAddress("/jcsp"), 5, { filter: new FilterTX() });
await server.write(jobs.getLocation());
const total = await (await jobs.read()).run();
const { Answer } = await import(/* @vite-ignore */ new URL("/answer.js", location.href).href);
await server.write(new Answer(total));
