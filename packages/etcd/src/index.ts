export { NameStoreException } from "./errors.js";
export type { EtcdNameStoreOptions } from "./options.js";
export { EtcdNameStore } from "./store.js";
