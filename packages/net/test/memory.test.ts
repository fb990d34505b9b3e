import { channelSuite } from "./suites/channels.js";
import { memory } from "./support/transport.js";

channelSuite(memory, { kinds: ["one2one", "any2any"], buffers: [0, 3], ints: [false] });
