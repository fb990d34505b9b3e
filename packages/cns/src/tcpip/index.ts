/**
 * Setting a node up with a name server over TCP.
 * @packageDocumentation
 */
export { TCPIPNodeFactory, type TCPIPNodeFactoryOptions } from "./node-factory.js";
