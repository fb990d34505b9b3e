import { startProgram } from "tooling/programs";
import { expect, test } from "vitest";

test.each([["unix-socket", ["hello over unix"]]])("%s", async (name, lines) => {
  const { exited } = startProgram(new URL(`../dist/networking/${name}.js`, import.meta.url));
  expect(await exited).toMatchObject({ code: 0, stderr: "", lines });
});
