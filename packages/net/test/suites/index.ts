import { describe } from "vitest";
import type { Transport } from "../support/transport.js";
import { altingBarrierSuite, barrierSuite } from "./barriers.js";
import { channelSuite } from "./channels.js";
import { connectionSuite } from "./connections.js";
import { faultSuite } from "./faults.js";
import { linkSuite } from "./links.js";

/** The channel behaviours are the same for every setting, so most transports run them on these few. */
const FEW_SETTINGS = { kinds: ["one2one", "any2any"], buffers: [0, 3], ints: [false] };

/** Everything that a transport must pass. */
export function transportSuites(transport: Transport, channelSettings: object = FEW_SETTINGS) {
  describe("links", () => linkSuite(transport));
  describe("channels", () => channelSuite(transport, channelSettings));
  describe("faults", () => faultSuite(transport));
  describe("barriers", () => barrierSuite(transport));
  describe("alting barriers", () => altingBarrierSuite(transport));
  describe("connections", () => connectionSuite(transport));
}
