import { channelSuite } from "./suites/channels.js";
import { ws } from "./support/websocket.js";

channelSuite(ws, { kinds: ["any2any"], buffers: [0, 3], ints: [false] });
