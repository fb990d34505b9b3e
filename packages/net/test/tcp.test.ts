import { channelSuite } from "./suites/channels.js";
import { tcp } from "./support/transport.js";

channelSuite(tcp);
