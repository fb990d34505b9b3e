import { testConfig } from "tooling/vitest";

export default testConfig({ expect: { poll: { timeout: 30_000 } } });
