/**
 * A node that serves channel names and barrier names.
 * @packageDocumentation
 */
export { TCPIPNodeServer, type TCPIPNodeServerOptions } from "./node-server.js";
