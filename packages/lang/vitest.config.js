import { testConfig } from "tooling/vitest";

export default testConfig({
  typecheck: { enabled: true, include: ["test/types/*.test-d.ts"], tsconfig: "test/types/tsconfig.json" },
});
