import { testConfig } from "tooling/vitest";

// One worker loads Playwright and bundles the page once, and keeps to one browser at a time.
export default testConfig({ isolate: false, maxWorkers: 1, expect: { poll: { timeout: 20_000, interval: 10 } } });
