/**
 * TCP links, and a byte stream over any Node socket.
 * @packageDocumentation
 */
export { TCPIPNodeAddress, TCPIPProtocolID } from "./address.js";
export { type SocketStreamOptions, socketStream } from "./socket-stream.js";
export type { TCPIPSettings } from "./sockets.js";
