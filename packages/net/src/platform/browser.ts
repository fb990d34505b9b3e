import type { Platform } from "./platform.js";

export const platform: Platform = {
  protocols: [],
  defaultAddresses: () => [],
  defaultNameServers: () => [],
  // A page lives until it is closed.
  createAnchor: () => ({ hold(): void {}, dispose(): void {} }),
  beforeExit: () => () => {},
  warn: (code, message) => console.warn(`[${code}] ${message}`),
};
