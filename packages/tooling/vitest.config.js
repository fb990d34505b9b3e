import { testConfig } from "./lib/vitest.js";

export default testConfig();
