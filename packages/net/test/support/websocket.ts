import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { startNode } from "./nodes.js";
import type { Transport } from "./transport.js";

export const wsLoopback = () => new WebSocketNodeAddress("127.0.0.1", 0);

export const ws: Transport = { network: () => (options) => startNode(options, wsLoopback()) };
