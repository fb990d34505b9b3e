import { transportSuites } from "./suites/index.js";
import { ws } from "./support/websocket.js";

transportSuites(ws, { kinds: ["any2any"], buffers: [0, 3], ints: [false] });
