/**
 * Sets a node up from a file in JCSP's XML format.
 * @packageDocumentation
 */
export { type ConfigurationSummary, XMLNodeFactory, type XMLNodeFactoryOptions } from "./factory.js";
export { ConfigurationException } from "./source.js";
