// A worker thread: it tells the server where to send strips, and renders each one.
import { workerData } from "node:worker_threads";
import { NetChannel, type NetChannelLocation, Node } from "@jcsp/net";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { render, type Strip } from "./strip.js";

const { url, channel } = workerData as { url: string; channel: number };
await Node.getInstance().init({ listen: false });
const strips = NetChannel.net2one<Strip>();
const server = await NetChannel.one2net<NetChannelLocation | Uint8Array>(new WebSocketNodeAddress(url), channel);
await server.write(strips.getLocation());
for await (const strip of strips) await server.write(render(strip));
